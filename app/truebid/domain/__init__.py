"""What an auction is: its terms, bids, outcomes, record and life. Everything is validated here, with no I/O."""
