import numpy as np

from syssim.mac.reuse import FractionalReuse, ReuseThree


def as_text(usable):
    return ["".join(".#"[int(each)] for each in row) for row in usable]


def test_reuse_three_gives_each_colour_a_third():
    usable = ReuseThree().usable(np.arange(3), np.arange(3), np.zeros(3), 6)
    assert as_text(usable) == ["##....", "..##..", "....##"]


def test_fractional_reuse_protects_each_sectors_weakest_users():
    sector, geometry_db = np.array([0, 0, 0, 1, 1, 1, 2]), np.array([5, -3, 9, 20, 22, 21, 0])
    assert as_text(FractionalReuse().usable(sector, sector, geometry_db, 6)) == [
        "...###", "#.....", "...###", ".#....", "...###", "...###", "..####",
    ]  # fmt: skip
