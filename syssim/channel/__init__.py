"""Models that draw rays, and the kernels that evolve them."""

from syssim.channel import geometric, tapped, unfaded

__all__ = ["geometric", "tapped", "unfaded"]
