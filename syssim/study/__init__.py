"""Many drops: executors, resuming, comparison and calibration."""
