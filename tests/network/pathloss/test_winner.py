import pytest
from numpy.testing import assert_allclose

from tests.network.worlds import geometry, law, loss_db


@pytest.mark.parametrize(
    ("name", "bs_m", "los", "distance_m", "expected_db", "shadowing_db"),
    [
        ("a1", 3, True, 10, 59.479, 3),
        ("a1", 3, False, 10, 74.579, 4),
        ("b1", 10, True, 100, 80.379, 3),
        ("b1", 10, True, 1000, 117.337, 3),
        ("b1", 10, False, 100, 106.446, 4),
        ("b4", 10, False, 100, 132.696, 7),
        ("c1", 25, True, 100, 82.779, 4),
        ("c1", 25, True, 2000, 117.048, 6),
        ("c1", 25, False, 1000, 139.917, 8),
        ("c2", 25, True, 100, 84.979, 4),
        ("c2", 25, True, 1000, 116.555, 6),
        ("c2", 25, False, 1000, 142.917, 8),
        ("d1", 32, True, 100, 81.179, 4),
        ("d1", 32, True, 2000, 110.987, 6),
        ("d1", 32, False, 1000, 123.378, 8),
    ],
)
def test_worked_values_at_2500_mhz(name, bs_m, los, distance_m, expected_db, shadowing_db):
    links = geometry(distance_m, 2500, bs_m, los=los)
    assert_allclose(law(f"winner-{name}").loss_db(links), expected_db, atol=0.002)
    assert law(f"winner-{name}").shadowing_db(links) == shadowing_db


@pytest.mark.parametrize(("name", "clutter_m"), [("b1", 1), ("c1", 0), ("c2", 1), ("d1", 0)])
@pytest.mark.parametrize(("frequency_mhz", "bs_m", "ms_m"), [(2000, 25, 1.5), (5000, 10, 3)])
def test_the_two_lines_meet_at_the_breakpoint(name, clutter_m, frequency_mhz, bs_m, ms_m):
    breakpoint_m = 4 * (bs_m - clutter_m) * (ms_m - clutter_m) * frequency_mhz / 299.792458
    distance_m = [breakpoint_m * factor for factor in (0.5, 0.9999, 1.0001, 2)]
    half, before, after, double = loss_db(law(f"winner-{name}"), distance_m, frequency_mhz, bs_m, ms_m, True)
    assert after == pytest.approx(before, abs=0.15)
    assert before - half < 8
    assert double - after == pytest.approx(12.04, abs=0.01)


def test_rural_loss_falls_with_ms_height_and_indoor_loss_grows_with_depth():
    rural, indoor = law("winner-d1"), law("winner-b4")
    assert_allclose(loss_db(rural, 1000, 2500, ms_m=3.5) - loss_db(rural, 1000, 2500), -1.8)
    assert_allclose(loss_db(indoor, 100, 2500, depth=1.0) - loss_db(indoor, 100, 2500, depth=0.0), 12.5)


@pytest.mark.parametrize(
    ("name", "distances_m", "expected"),
    [
        ("a1", [0, 2.5, 10, 100, 5000], [1, 1, 0.1823, 0.1000, 0]),
        ("b1", [0, 18, 36, 180], [1, 1, 0.6839, 0.1061]),
        ("b4", [0, 10], [0, 0]),
        ("c1", [0, 200, 400], [1, 0.3679, 0.1353]),
        ("c2", [0, 63, 180], [1, 0.5485, 0.1517]),
        ("d1", [0, 500, 1000], [1, 0.6065, 0.3679]),
    ],
)
def test_los_probability(name, distances_m, expected):
    assert_allclose(law(f"winner-{name}").los_probability(geometry(distances_m)).ravel(), expected, atol=1e-4)
