from dataclasses import replace

import numpy as np
from numpy.testing import assert_allclose

from syssim.network.antenna import SectorPattern
from tests.network.worlds import hexagons


def test_direct_line_runs_from_the_site_counter_clockwise_from_east():
    distance_m, bearing_deg = hexagons(0).direct_lines(np.array([[30.0, 40], [0, -10], [0, 0]]))
    assert_allclose(distance_m[:, 0], [50, 10, 0])
    assert_allclose(bearing_deg[:2, 0], [53.130, -90], atol=1e-3)


def test_turning_the_whole_scene_changes_no_gain():
    layout = hexagons()
    xy_m = layout.area.draw_xy_m(200, np.random.default_rng(0))
    cos, sin = np.cos(np.radians(37)), np.sin(np.radians(37))
    turn = np.array([[cos, sin], [-sin, cos]])
    turned = replace(
        layout,
        site_xy_m=layout.site_xy_m @ turn,
        wrap_shifts_m=layout.wrap_shifts_m @ turn,
        sector_azimuth_deg=layout.sector_azimuth_deg + 37,
    )

    def gain_db(layout, xy_m):
        distance_m, bearing_deg = (values[:, layout.sector_site] for values in layout.direct_lines(xy_m))
        azimuth_deg = bearing_deg - layout.sector_azimuth_deg
        return layout.antenna_gain_db(np.arange(57), azimuth_deg, 0 * azimuth_deg) - 35 * np.log10(distance_m)

    assert_allclose(gain_db(turned, xy_m @ turn), gain_db(layout, xy_m), atol=1e-9)


def test_each_sector_uses_its_own_pattern():
    wide, narrow = SectorPattern(14, 70, 20), SectorPattern(17, 35, 23)
    layout = replace(hexagons(0), sector_patterns=(wide, narrow, wide))
    azimuth_deg = np.array([[0.0, 0, 0], [35, 35, 180]])
    assert_allclose(layout.antenna_gain_db(np.arange(3), azimuth_deg, np.zeros(3)), [[14, 17, 14], [11, 5, -6]])


def test_sites_with_fewer_sectors_are_filled_up():
    layout = replace(hexagons(0), site_xy_m=np.eye(2), sector_site=np.array([0, 1, 1]))
    assert layout.site_sectors.tolist() == [[0, -1], [1, 2]]
