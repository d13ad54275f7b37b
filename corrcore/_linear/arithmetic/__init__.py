"""Numbers in extended precision, linear maps, and vectors on a grid of frequencies."""
