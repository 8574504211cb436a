"""Path-loss laws. Importing this package registers them."""

from syssim.network.pathloss import erceg, hata, indoor, log_distance, micro, walfisch_ikegami, winner

__all__ = ["erceg", "hata", "indoor", "log_distance", "micro", "walfisch_ikegami", "winner"]
