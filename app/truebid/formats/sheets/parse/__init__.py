"""Step 3: follows a `Reading`, and turns the cells into bids and terms."""
