"""The mechanism for bundles of goods."""
