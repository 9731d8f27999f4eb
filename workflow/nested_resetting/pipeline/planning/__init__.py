"""What the rules use to plan jobs, and to tell which results are up to date. It needs no NumPy."""
