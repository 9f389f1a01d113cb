"""Step 1: turns a file's bytes into a `Book` of cells."""
