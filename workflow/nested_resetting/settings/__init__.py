"""The workflow's configuration: read, merged and validated before any job starts."""
