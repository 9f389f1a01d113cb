"""An auction's life: drafting, opening, closing, cancelling and erasing it."""
