"""Traffic sources and their queues. Importing this package registers them."""

from syssim.mac.traffic import ftp, full_buffer, poisson, voice, web

__all__ = ["ftp", "full_buffer", "poisson", "voice", "web"]
