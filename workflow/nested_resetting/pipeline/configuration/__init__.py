"""From the user's configuration files to validated settings. It needs only PyYAML and jsonschema."""
