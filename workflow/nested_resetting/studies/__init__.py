"""One folder for each question that is put to the model. docs/architecture.md lists the parts."""
