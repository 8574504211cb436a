"""The schema, YAML loading, overrides and the readers of users' files."""
