"""Truebid: truthful combinatorial auctions."""
