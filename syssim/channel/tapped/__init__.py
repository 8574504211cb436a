"""Tapped delay lines, coloured by correlation matrices: ITU, SUI, 802.16m and a user's own."""

from syssim.channel.tapped import fixed_wireless, ieee16m, itu, own_line, sui

__all__ = ["fixed_wireless", "ieee16m", "itu", "own_line", "sui"]
