"""Step 2: proposes a `Reading` from the cells, for whatever the user has not said."""
