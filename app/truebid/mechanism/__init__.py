"""Decides an auction: allocation, payments and certificate. It does no I/O, and `clearing.clear` is the way in."""
