"""Documents and files, in and out. Every amount, name and bid is validated here, wherever it comes from."""
