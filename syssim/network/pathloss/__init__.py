"""Path-loss laws. Importing this package registers them."""

from syssim.network.pathloss import log_distance

__all__ = ["log_distance"]
