"""Choosing the beams that suit a channel, from a codebook or freely."""

from functools import cache

import numpy as np

from syssim.common.arrays import ComplexArray
from syssim.phy.matrices import hermitian, power

OVERSAMPLING = 4


@cache
def codebook(antennas: int) -> ComplexArray:
    """[set, antenna, beam]: sets of orthonormal beams.

    An odd array has DFT beams, oversampled. An even one has them over pairs of elements, with a QPSK phase within
    the pair, which also suits cross-polarised pairs. Two antennas give LTE's four beams (3GPP TS 36.211, 6.3.4.2.3).
    """

    def dft_sets(size: int, turns: int) -> list[ComplexArray]:
        element = np.arange(size)
        return [
            np.exp(2j * np.pi * np.outer(element, element + turn / turns) / size) / np.sqrt(size)
            for turn in range(turns if size > 1 else 1)
        ]

    if antennas % 2:
        return np.array(dft_sets(antennas, OVERSAMPLING), np.complex64)
    sets = [
        np.kron(pairs, within) for pairs in dft_sets(antennas // 2, OVERSAMPLING) for within in dft_sets(2, 2)
    ]
    return np.array(sets, np.complex64)


def codebook_beams(channel: ComplexArray, count: int) -> ComplexArray:
    """[user, subband, tx, count] for channel[user, subband, point, rx, tx], strongest first.

    The first is the codebook's best beam; the others are the best of its own set.
    """
    users, subbands, points, _, antennas = channel.shape
    book = codebook(antennas)
    beams = book.transpose(0, 2, 1).reshape(-1, antennas)
    h = channel.transpose(1, 2, 3, 4, 0)  # users last, as they lie in memory
    gain = np.empty((len(beams), subbands, users), np.float32)
    step = max(1, 2**22 // (len(beams) * points * h.shape[2] * users))  # sub-bands at a time, to bound memory
    for start in range(0, subbands, step):
        part = slice(start, start + step)
        gain[:, part] = power(beams @ h[part]).sum(axis=(1, 2)).swapaxes(0, 1)
    chosen = gain.argmax(axis=0)[None]
    if count > 1:
        own_set = chosen - chosen % antennas + np.arange(antennas)[:, None, None]
        order = np.argsort(-np.take_along_axis(gain, own_set, axis=0), axis=0, kind="stable")
        chosen = own_set[:1] + order[:count]
    picked: ComplexArray = beams.T.take(chosen, axis=1)
    return picked.transpose(3, 2, 0, 1)


def ideal_beams(channel: ComplexArray, count: int) -> ComplexArray:
    """The same shapes, with the strongest right singular vectors of each sub-band's stacked points."""
    stacked = channel.reshape(*channel.shape[:2], -1, channel.shape[-1])
    return np.asfortranarray(hermitian(np.linalg.svd(stacked, full_matrices=False).Vh[..., :count, :]))
