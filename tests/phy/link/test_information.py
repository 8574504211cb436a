import numpy as np
import pytest

from syssim.phy.link.information import MODULATION_BITS, constellations, equivocation_moments


@pytest.mark.parametrize(("bits", "per_bit"), [(2, [0.4859, 0.9968]), (4, [0.2474, 0.7910]), (6, [0.1653, 0.5448])])
def test_information_at_0_and_10_db(bits, per_bit):
    information = constellations(6).information(np.array(bits), np.array([0.0, 10.0]))
    assert information / bits == pytest.approx(per_bit, abs=1e-4)


def test_half_rate_bpsk_needs_an_eb_n0_of_0_187_db():
    assert constellations(1).snr_db(np.array(1), np.array(0.5)) + 3.0103 == pytest.approx(0.187, abs=0.005)


@pytest.mark.parametrize("bitwise", [False, True])
@pytest.mark.parametrize(("bits", "snr"), [(4, 2.0), (6, 30.0), (8, 100.0), (10, 400.0)])
def test_moments_agree_with_sampling_of_the_whole_constellation(bits, snr, bitwise):
    rng, side, samples = np.random.default_rng(1), 2 ** (bits // 2), 6000
    across, up = np.divmod(np.arange(side**2), side)
    points = 2 * across + 2j * up - (side - 1) * (1 + 1j)
    points *= np.sqrt(snr / np.mean(abs(points) ** 2))
    labels = (across ^ across >> 1) * side + (up ^ up >> 1)
    sent = rng.integers(side**2, size=samples)
    received = points[sent] + rng.normal(scale=0.5**0.5, size=(samples, 2)) @ [1, 1j]
    posterior = np.exp(-(abs(received[:, None] - points) ** 2))
    posterior /= posterior.sum(axis=1, keepdims=True)
    if bitwise:
        label_bits = labels[:, None] >> np.arange(bits) & 1
        one = posterior @ label_bits
        doubt = -np.log2(np.where(label_bits[sent], one, 1 - one)).sum(axis=1)
    else:
        doubt = -np.log2(posterior[np.arange(samples), sent])

    (mean,), (variance,) = equivocation_moments(bits, np.array([snr]), bitwise)
    assert mean == pytest.approx(doubt.mean(), abs=4 * doubt.std() / samples**0.5)
    assert variance == pytest.approx(doubt.var(), rel=0.12)


@pytest.mark.parametrize("bits", MODULATION_BITS)
def test_information_rises_stays_under_capacity_and_inverts(bits):
    tables, modulation, snr_db = constellations(10), np.array(bits), np.arange(-40, 55, 0.37)
    doubt = tables.equivocation(modulation, snr_db)
    assert (np.diff(doubt) < 0).all()
    assert (bits - doubt <= 1.001 * np.log2(1 + 10 ** (snr_db / 10))).all()
    assert tables.snr_db(modulation, doubt) == pytest.approx(snr_db, abs=0.1)
    unsaturated = doubt > 1e-3
    assert tables.snr_db(modulation, doubt[unsaturated]) == pytest.approx(snr_db[unsaturated], abs=0.02)
