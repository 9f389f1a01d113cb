"""Use cases, and the clearing worker."""
