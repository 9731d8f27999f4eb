"""Files: HDF5 records, result tables, and the text that users type or save."""
