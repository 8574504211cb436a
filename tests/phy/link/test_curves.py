import numpy as np
import pytest
from scipy.stats import norm

from syssim.common.errors import InputError
from syssim.phy.link.curves import GAP_DB, Schemes, error_rate, measured_margin
from syssim.phy.link.tables import ErrorCurve, Mcs

# Bits a symbol, code rate x 1024, and Es/N0 in dB at 10% errors: 1,000-bit NR LDPC blocks in Sionna 2.2.0.
LDPC = [
    *[(2, 251, -2.69), (2, 449, 0.45), (2, 679, 3.30)],
    *[(4, 340, 3.59), (4, 490, 6.12), (4, 658, 8.70)],
    *[(6, 438, 9.23), (6, 567, 11.78), (6, 666, 13.75), (6, 822, 16.64), (6, 948, 19.61)],
]
GRID_DB = np.arange(-30, 40, 0.05)


def read(snr_db, bler, at_db=GRID_DB):
    return error_rate(measured_margin("mine", ErrorCurve(tuple(snr_db), tuple(bler)), np.array(at_db)))


def test_one_least_squares_gap_fits_ldpc():
    schemes = Schemes(tuple(Mcs("", bits, rate / 1024) for bits, rate, _ in LDPC))
    residual_db = schemes.required_snr_db(0.1) - [snr_db for *_, snr_db in LDPC]
    assert round(GAP_DB - residual_db.mean(), 2) == GAP_DB
    assert abs(residual_db).max() < 0.2


def test_the_cost_of_a_short_block_falls_as_the_root_of_its_length():
    lengths = np.array([[1e3], [4e3], [1e12]])
    short, long, endless = Schemes((Mcs("", 2, 0.5),)).required_snr_db(0.1, lengths)[:, 0]
    assert endless == pytest.approx(0.187 + GAP_DB, abs=0.005)  # the limit of half-rate QPSK
    assert (short - endless) / (long - endless) == pytest.approx(2, rel=0.03)


def test_a_clean_curve_is_kept_and_extended_both_ways():
    snr_db, at_db = np.array([2.5, 3.0, 3.2, 4.0]), [1.0, 2.5, 2.77, 4.0, 5.0]
    assert read(snr_db, norm.sf(snr_db, 3, 0.5), at_db) == pytest.approx(norm.sf(at_db, 3, 0.5), rel=1e-6)


def test_a_noisy_curve_with_zeros_becomes_monotone_and_stays_close():
    snr_db = np.arange(0, 8, 0.05)
    bler = np.random.default_rng(3).binomial(300, norm.sf(snr_db, 3, 0.5)) / 300
    assert (np.diff(bler) > 0).any() and bler[-1] == 0
    error = read(snr_db, bler)
    assert (np.diff(error) <= 0).all()
    assert GRID_DB[np.argmax(error <= 0.1)] == pytest.approx(3 + 0.5 * 1.2816, abs=0.1)
    assert error[0] == 1 and error[-1] < 1e-12


@pytest.mark.parametrize("bler", [(1, 1, 0, 0), (1, 0.4, 0, 0), (0.3, 0, 0, 0), (1, 1, 1, 0.5), (1, 1e-9, 0, 0)])
def test_exact_zeros_and_ones_are_honoured(bler):
    assert read(range(4), bler, range(4)) == pytest.approx(bler, abs=1.01e-4)
    assert read(range(4), bler, [-20, 30]) == pytest.approx([1, 0], abs=1e-9)
    assert (np.diff(read(range(4), bler)) <= 0).all()


def test_a_stray_zero_is_pooled_and_an_error_floor_is_kept():
    error = read(range(6), (0.9, 0.1, 0, 0.02, 0.01, 0.01), [2, 3, 4.5])
    assert error == pytest.approx([0.01, 0.01, 0.01])


@pytest.mark.parametrize("bler", [(0.1,), (0, 0), (1, 1), (0.1, 0.5, 0.9)])
def test_a_curve_that_never_falls_is_refused(bler):
    with pytest.raises(InputError, match="'mine' never falls"):
        read(range(len(bler)), bler)


@pytest.mark.parametrize(
    ("table", "cause"),
    [((), "no rows"), ((Mcs("a", 3, 0.5),), "'a' has 3 bits"), ((Mcs("a", 2, 1.0),), "'a' has code rate 1")],
)
def test_a_table_without_sense_is_refused(table, cause):
    with pytest.raises(InputError, match=cause):
        Schemes(table)
