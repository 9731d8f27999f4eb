"""Our own records: HDF5 files, result tables, and the stamps that say what made them."""
