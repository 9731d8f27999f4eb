"""The numbers that the figures of the paper draw."""
