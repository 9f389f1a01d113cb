"""What follows a close: deciding the auction, proving the result, and reading it."""
