"""Packing programs in files: MPS, LP and OR-Library knapsacks in, and the solution's document out."""
