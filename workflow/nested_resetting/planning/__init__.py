"""What the rules use to plan jobs. It needs only the standard library, PyYAML and jsonschema."""
