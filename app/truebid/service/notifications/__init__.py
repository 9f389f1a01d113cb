"""Events, and the three ways in which they are told: streams, webhooks and mail."""
