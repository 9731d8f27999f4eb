"""The formulas for a chain."""
