import numpy as np
import pytest
from numpy.testing import assert_allclose

from syssim.common.errors import InputError
from syssim.network.pathloss.walfisch_ikegami import orientation_loss_db
from tests.network.worlds import law, loss_db


@pytest.mark.parametrize(
    ("distance_m", "bs_m", "terms_db"),
    [
        (1000, 30, [97.975, 21.126, 4.996]),
        (100, 30, [77.975, 21.126, 0]),
        (250, 8, [85.934, 21.126, 15.766]),
        (1000, 8, [97.975, 21.126, 31.213]),
    ],
)
def test_worked_values(distance_m, bs_m, terms_db):
    """L0, Lrts and Lmsd, for masts above and below the roofs."""
    assert_allclose(loss_db(law("walfisch-ikegami"), distance_m, 1900, bs_m, 2), sum(terms_db), atol=0.003)


def test_roof_to_street_loss_is_never_a_gain():
    """Here Lrts would be -11.8 dB; L0 is 90.462 and Lmsd is 54 - 25.765 - 11.887 - 15.291."""
    model = law("walfisch-ikegami", roof_height_m=4, street_width_m=100, street_angle_deg=0)
    assert_allclose(loss_db(model, 1000, 800, 30, 2), 90.462 + 1.057, atol=0.003)


def test_orientation_loss():
    assert_allclose([orientation_loss_db(angle) for angle in (0, 30, 45, 55, 90)], [-10, 0.62, 3.25, 4, 0.01])


def test_the_micro_cells_street_gives_the_802_20_line():
    model = law("walfisch-ikegami", area="urban", street_width_m=25, street_angle_deg=30)
    assert_allclose(loss_db(model, [100, 1000], 1900, 12.5, 1.5), [110.53, 148.53], atol=0.1)


@pytest.mark.filterwarnings("ignore:path loss")
def test_height_correction_gives_hatas_trend_and_is_zero_at_3_5_m():
    def by_height(model):
        return np.hstack([loss_db(model, 1000, ms_m=ms_m) for ms_m in (3.5, 1.5, 8)])

    corrected_db = by_height(law("walfisch-ikegami", height_correction=True))
    assert_allclose(np.diff(corrected_db), np.diff(by_height(law("cost231-hata"))))
    assert corrected_db[0] == by_height(law("walfisch-ikegami"))[0]


def test_an_ms_above_the_roofs_is_refused():
    with pytest.raises(InputError, match=r"ms\.height_m: 12 m .*roof_height_m"):
        loss_db(law("walfisch-ikegami"), 1000, ms_m=12)
