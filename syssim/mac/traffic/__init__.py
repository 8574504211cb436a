"""Traffic sources and their queues. Importing this package registers them."""
