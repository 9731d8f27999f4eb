"""Independent checks, which find the numbers of a table again without the code that made them."""
