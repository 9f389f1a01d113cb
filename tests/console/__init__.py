"""The console's tests. They are a package so that they share one browser, which ends with the last of them."""
