"""Models whose rays are plane waves with angles: the SCM and the WINNER II delay lines."""
