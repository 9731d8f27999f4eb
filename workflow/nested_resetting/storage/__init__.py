"""The files that hold results: HDF5 files of simulations, and CSV tables."""
