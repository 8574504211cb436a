"""A system-level multi-cell drop simulator."""
