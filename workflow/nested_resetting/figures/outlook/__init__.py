"""The four figures of the outlook. Lengths are in units of l = sqrt(D/r)."""
