"""Use cases on a database, and who may call them."""
