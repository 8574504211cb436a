"""Traffic sources and their queues. Importing this package registers them."""

from syssim.mac.traffic import full_buffer

__all__ = ["full_buffer"]
