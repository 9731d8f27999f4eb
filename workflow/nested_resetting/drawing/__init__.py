"""The house style, the writing of figures, and the panels that studies share."""
