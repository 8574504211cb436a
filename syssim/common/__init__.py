"""What every layer needs: array types, units, errors, random streams and named choices."""
