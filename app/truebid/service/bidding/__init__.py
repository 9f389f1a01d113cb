"""Bidders and their bids."""
