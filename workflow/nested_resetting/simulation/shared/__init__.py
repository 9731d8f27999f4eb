"""What both engines use: random numbers, the order of the edges, compilation and long calls."""
