"""The figures of the variations."""
