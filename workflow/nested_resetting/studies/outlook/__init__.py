"""The paper's open questions. Lengths are in units of l = sqrt(D/r), and times of 1/r."""
