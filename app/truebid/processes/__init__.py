"""The worker and its jobs, and the child processes that keep heavy work away from bids."""
