"""What the same bids would have given under other terms. It needs no server, and changes no result."""
