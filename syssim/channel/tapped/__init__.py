"""Tapped delay lines, coloured by correlation matrices: ITU, SUI, 802.16m and a user's own."""
