import numpy as np
import pytest
from numpy.testing import assert_allclose

from syssim.channel.geometric.winner_lines import delay_line
from tests.channel.geometric.drawing import case, db

# Taps, spreads within a cluster at the BS and the MS, and the printed table's Rice factor and rms delay.
LINES = {
    "a1-los": (16, 5, 5, 8.1, 37.9),
    "a1-nlos": (20, 5, 5, None, 25.1),
    "b1-los": (12, 3, 18, 3.3, 36.2),
    "b1-nlos": (20, 10, 22, None, 77.3),
    "b4-nlos": (16, 5, 8, None, 64.9),
    "c1-los": (19, 5, 5, 12.9, 58.9),
    "c1-nlos": (18, 2, 10, None, 75.8),
    "c2-los": (12, 6, 12, 7.0, 41.0),
    "c2-nlos": (24, 2, 15, None, 235.6),
    "d1-los": (15, 2, 3, 5.7, 16.1),
    "d1-nlos": (14, 2, 3, None, 35.8),
}


@pytest.mark.parametrize("name", LINES)
def test_rms_delay_follows_from_the_table(name):
    taps, _, _, rice_k_db, rms_ns = LINES[name]
    paths = case(f"winner-{name}", 2, {"rice_k_db": rice_k_db, "rice_k_deviation_db": 0}).paths()
    assert paths.delays_s.shape == (2, taps)
    assert_allclose(paths.spreads().delay_ns, rms_ns, atol=0.05 if rice_k_db is None else 0.006 * rms_ns)


@pytest.mark.parametrize("name", LINES)
def test_every_cluster_has_20_rays_with_the_stated_spreads(name):
    line, paths = delay_line(name), case(f"winner-{name}", 3).paths()
    for cluster, first_tap in enumerate(line.first_tap):
        rays = line.scattered & (line.cluster == cluster)[:, None]
        assert rays.sum() == 20
        for angles_deg, spread_deg in zip((paths.departure_deg, paths.arrival_deg), LINES[name][1:3], strict=True):
            assert_allclose(angles_deg[:, rays].std(axis=1), spread_deg, rtol=1e-4)
            assert_allclose(angles_deg[:, rays].mean(axis=1), angles_deg[:, first_tap, 20], atol=1e-4)


def test_the_first_taps_of_c2_are_as_printed():
    paths = case("winner-c2-nlos", 1).paths()
    assert_allclose(paths.delays_s[0, :7] * 1e9, [0, 60, 75, 145, 150, 150, 155])
    total_db = 7.49
    assert_allclose(db(paths.power[0, :7].sum(axis=-1)) + total_db, [-6.4, -3.4, -2, -3, -5.2, -1.9, -7], atol=0.1)
    assert_allclose(paths.departure_deg[0, :7, 20], [11, -8, -6, 0, 0, 6, 0])
    assert_allclose(paths.arrival_deg[0, :7, 20], [61, 44, -34, 0, 0, 33, 0])
    last_subcluster_deg = np.sort(paths.arrival_deg[0, 6, :4])
    assert_allclose(last_subcluster_deg, 15 * np.array([-1.1481, -0.8844, 0.8844, 1.1481]), rtol=1e-6)
