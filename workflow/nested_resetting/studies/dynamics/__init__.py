"""The chain in time: its relaxation from the start, and its correlations at a lag."""
