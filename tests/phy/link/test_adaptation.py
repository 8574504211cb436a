"""What holds for both models that adapt over an MCS table."""

import pickle

import numpy as np
import pytest

from syssim.common.errors import InputError
from syssim.phy.link.eesm import Eesm
from syssim.phy.link.model import Blocks, Formats
from syssim.phy.link.mutual_information import MutualInformation
from syssim.phy.link.tables import ErrorCurve, Mcs

OWN_TABLE = (
    Mcs("fast", 10, 0.8, ErrorCurve((26.0, 27.0, 28.0, 29.0), (1, 0.1, 0.001, 0))),
    Mcs("slow", 1, 0.5, ErrorCurve((-3.0, -1.0, 0.5), (0.9, 0.1, 0.001))),
    Mcs("formula", 8, 0.6),
    Mcs("poor", 4, 0.5, ErrorCurve((20.0, 21.0), (0.5, 0.1))),
)

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(params=[MutualInformation, Eesm])
def kind(request):
    return request.param


def flat(snr_db, symbols=1000.0, copies=1):
    sinr = np.tile(10 ** (np.array(snr_db, float) / 10), copies).astype(np.float32)
    count = len(snr_db)
    return Blocks(sinr, np.tile(np.arange(count), copies), np.full(count, symbols), np.full(count, copies))


def errors(model, blocks, mcs):
    rows = np.broadcast_to(mcs, blocks.symbols.shape)
    return model.error_probability(blocks, Formats(model.schemes.bits_per_symbol[rows], rows))


def ten_percent_db(model, mcs, **block):
    snr_db = np.arange(-25, 35, 0.01)
    return snr_db[np.argmax(errors(model, flat(snr_db, **block), mcs) <= 0.1)]


@pytest.mark.parametrize(("mcs", "ldpc_db"), [(5, -2.69), (15, 6.12), (30, 19.61)])
def test_a_flat_channel_gives_the_awgn_curve(kind, mcs, ldpc_db):
    symbols = 1000 / kind().schemes.bits_per_symbol[mcs]
    assert ten_percent_db(kind(), mcs, symbols=symbols) == pytest.approx(ldpc_db, abs=0.2)


@pytest.mark.parametrize("target", [0.001, 0.1, 0.6])
def test_select_takes_the_best_that_meets_the_target_or_else_the_lowest(kind, target):
    rng, model = np.random.default_rng(2), kind(error_target=target)
    block = rng.permutation(np.arange(2000) % 500)
    sinr = rng.gamma(2, size=2000) * 10 ** rng.uniform(-1.8, 2.5, 500)[block]
    blocks = Blocks(sinr.astype(np.float32), block, 10 ** rng.uniform(2, 4.5, 500), np.ones(500, int))
    bits = model.schemes.bits_per_symbol
    error = np.array([errors(model, blocks, mcs) for mcs in range(len(bits))]).T

    def best(limit):
        return np.where(error <= limit, bits, bits.min()).max(axis=1)

    formats = model.select(blocks)
    assert (formats.bits_per_symbol == bits[formats.mcs]).all()
    assert (best(target * 0.8) <= formats.bits_per_symbol).all()
    assert (formats.bits_per_symbol <= best(target * 1.05)).all()
    assert (error.min(axis=1) > target).any() and len(set(formats.mcs)) > 25


@pytest.mark.parametrize("mcs", [0, 15, 30])
def test_incremental_redundancy_beats_chase_but_not_capacity(kind, mcs):
    model = kind()
    single_db, twice_db = ten_percent_db(model, mcs), ten_percent_db(model, mcs, copies=2)
    shannon_db = 10 * np.log10(2 ** (model.schemes.bits_per_symbol[mcs] / 2) - 1)
    assert shannon_db + 0.8 < twice_db < single_db - 3.01


def test_two_copies_at_a_rate_are_one_block_at_half_that_rate(kind):
    model = kind().with_table((Mcs("high", 4, 0.8), Mcs("half", 4, 0.4)))
    assert ten_percent_db(model, 0, copies=2) == pytest.approx(ten_percent_db(model, 1, symbols=2000.0))


def test_rate_is_positive_rises_and_passes_through_the_ldpc_points(kind):
    sinr = np.array([0, *np.logspace(-9, 12, 998), np.inf], np.float32).reshape(10, 100)
    rate = kind().rate(sinr)
    assert rate.shape == sinr.shape and rate.min() > 0 and (np.diff(rate.ravel()) >= 0).all()
    assert rate.max() == pytest.approx(6 * 948 / 1024)
    ldpc_db = np.array([-2.69, 6.12, 16.64])
    assert kind().rate(10 ** (ldpc_db / 10)) == pytest.approx([0.4902, 1.9141, 4.8164], rel=0.03)


def test_extreme_sinrs(kind):
    sinr = np.array([0, 0, 1e12, 1e12, 0, 1e12], np.float32)
    blocks = Blocks(sinr, np.repeat(np.arange(3), 2), np.array([1, 1e9, 5000]), np.ones(3, int))
    formats = kind().select(blocks)
    assert list(formats.mcs[:2]) == [0, 30]
    assert 0.5 < formats.bits_per_symbol[2] < 3  # half of the symbols are erased
    assert kind().error_probability(blocks, formats)[:2] == pytest.approx([1, 0], abs=1e-6)


def test_no_blocks(kind):
    formats = kind().select(flat([]))
    assert formats.mcs.shape == kind().error_probability(flat([]), formats).shape == (0,)


def test_an_own_table_in_any_order_is_used_by_the_copy_alone(kind):
    plain = kind()
    model = pickle.loads(pickle.dumps(plain.with_table(OWN_TABLE)))
    assert list(model.select(flat([-20, 5, 22, 26.9, 27.1])).mcs) == [1, 1, 2, 2, 0]
    assert errors(model, flat([27, -1, 21]), np.array([0, 1, 3])) == pytest.approx(0.1, rel=0.02)
    assert model.rate(np.array([10**-0.1, 1e6])) == pytest.approx([0.5, 8], rel=0.01)
    assert (np.diff(model.rate(np.logspace(-3, 4, 200))) >= 0).all()
    assert plain.select(flat([40])).mcs == [30]


def test_incremental_redundancy_on_an_own_curve_is_as_on_the_formula(kind):
    formula, snr_db = kind().with_table((Mcs("a", 4, 0.6),)), np.arange(6, 10, 0.25)
    curve = ErrorCurve(tuple(snr_db), tuple(errors(formula, flat(snr_db), 0)))
    own = kind().with_table((Mcs("a", 4, 0.6, curve),))
    for copies in 1, 2, 4:
        expected_db = ten_percent_db(formula, 0, copies=copies)
        assert ten_percent_db(own, 0, copies=copies) == pytest.approx(expected_db, abs=0.15)


def test_a_file_that_was_not_read_is_never_ignored(kind):
    with pytest.raises(InputError, match=r"mine\.csv has not been read"):
        kind(curves_file="mine.csv").rate(np.ones(1))
