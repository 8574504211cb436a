"""Models whose rays are plane waves with angles: the SCM and the WINNER II delay lines."""

from syssim.channel.geometric import scm, winner

__all__ = ["scm", "winner"]
