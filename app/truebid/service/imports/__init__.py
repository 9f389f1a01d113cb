"""Bids that were collected elsewhere, and are stored all at once."""
