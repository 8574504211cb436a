"""Schedulers, HARQ, traffic and power control."""
