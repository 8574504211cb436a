import numpy as np
import pytest

from syssim.phy.beams import codebook, codebook_beams, ideal_beams
from tests.twins import complex_normal


def test_two_antennas_have_the_lte_codebook():
    beams = codebook(2).transpose(0, 2, 1).reshape(4, 2) * np.sqrt(2)
    assert beams == pytest.approx(np.array([[1, 1], [1, -1], [1, 1j], [1, -1j]]), abs=1e-6)


@pytest.mark.parametrize("antennas", [1, 2, 3, 4, 7, 8, 64])
def test_every_set_is_orthonormal(antennas):
    book = codebook(antennas)
    assert np.abs(book.conj().swapaxes(1, 2) @ book - np.eye(antennas)).max() < 1e-5


@pytest.mark.parametrize(("rx", "tx", "count"), [(1, 1, 1), (2, 2, 2), (2, 3, 1), (4, 4, 3), (2, 16, 2)])
def test_beams_agree_with_a_plain_search(rx, tx, count):
    channel = complex_normal(np.random.default_rng(1), 7, 5, 2, rx, tx).astype(np.complex64)
    gram = np.einsum("ubprs,ubprt->ubst", channel.conj(), channel)

    def gains(beams):
        return np.einsum("ubsl,ubst,ubtl->ubl", beams.conj(), gram, beams).real

    every = np.einsum("ksl,ubst,ktl->ubkl", codebook(tx).conj(), gram, codebook(tx)).real
    best_set = np.take_along_axis(every, every.max(axis=3).argmax(axis=2)[..., None, None], axis=2)[:, :, 0]
    assert gains(codebook_beams(channel, count)) == pytest.approx(-np.sort(-best_set)[..., :count], rel=1e-4)
    assert gains(ideal_beams(channel, count)) == pytest.approx(
        np.linalg.eigvalsh(gram)[..., ::-1][..., :count], rel=1e-4
    )
