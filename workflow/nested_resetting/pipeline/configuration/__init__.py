"""Turn the user's configuration files into validated settings, with PyYAML and jsonschema."""
