"""What the REST API and the console share of HTTP."""
