"""Zero-forcing multi-user MIMO: who shares a sub-band, and with which beams."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from syssim.common.arrays import ComplexArray, FloatArray, IntArray
from syssim.mac.allocation import NOBODY
from syssim.phy.matrices import TINY, hermitian, power, product

LEAST_NEW_POWER = 1e-3
"""A user whose direction lies this nearly within the group's is never added."""


@dataclass(frozen=True)
class Groups:
    """The users that each sector serves together."""

    users: IntArray
    """[sector, subband, place], filled up with NOBODY."""
    precoders: ComplexArray
    """[sector, subband, tx, place], of equal power that adds up to 1."""
    sinr_share: FloatArray
    """[sector, subband, place]: how much of the SINR that it reported for itself alone a user keeps."""


def group_users(
    owner: IntArray,
    members: IntArray,
    sector: IntArray,
    direction: ComplexArray,
    sinr: FloatArray,
    weight: FloatArray,
    wanted_subbands: FloatArray,
    rate: Callable[[FloatArray], FloatArray],
    places: int,
) -> Groups:
    """Starting from owner[sector, subband], add the user that most raises Σ weight · rate, while any does.

    A user's channel is taken as √sinr · directionᴴ, with direction[user, subband, tx] of unit length. With V
    the group's directions, the beams are the columns of P = V (VᴴV)⁻¹, and each of K users keeps
    1 / (K |p|²) of its SINR. P is updated a user at a time. No user joins on more than `wanted_subbands`.
    """
    subband = np.arange(owner.shape[1])
    users = np.full((*owner.shape, places), NOBODY)
    users[..., 0] = owner
    v = np.zeros((*owner.shape, direction.shape[2], places), np.complex64)
    v[..., 0] = direction[owner, subband] * (owner != NOBODY)[..., None]
    p = v.copy()
    score = weight[owner, subband] * rate(sinr[owner, subband])

    for size in range(1, places):
        group = users[sector, :, :size]
        inside = product(hermitian(p[sector, ..., :size]), direction[..., None])
        outside = direction - product(v[sector, ..., :size], inside)[..., 0]
        new_power = np.maximum(power(outside).sum(axis=-1), LEAST_NEW_POWER)
        lengths = power(p[..., :size]).sum(axis=-2)[sector] + power(inside[..., 0]) / new_power[..., None]
        kept = 1 / ((size + 1) * np.maximum(lengths, 1))  # only an empty place has a beam shorter than 1
        others = weight[group, subband[:, None]] * rate(sinr[group, subband[:, None]] * kept)
        joined = others.sum(axis=-1) + weight * rate(sinr * new_power / (size + 1))
        may_join = (group[..., -1] != NOBODY) & (weight > 0) & (new_power > LEAST_NEW_POWER)
        may_join &= (group != np.arange(len(sector))[:, None, None]).all(axis=-1)
        room = wanted_subbands - np.bincount(users[users != NOBODY], minlength=len(sector))
        joined = np.where(may_join & (room[:, None] > 0) & (joined > score[sector]), joined, 0)

        best = np.take_along_axis(
            members, np.where(members[..., None] == NOBODY, -1, joined[members]).argmax(axis=1), axis=1
        )
        wins = (best[sector] == np.arange(len(sector))[:, None]) & (joined > 0)
        user, band = np.nonzero(wins & (wins.cumsum(axis=1) <= np.ceil(room)[:, None]))
        at = (sector[user], band)
        beam = outside[user, band] / new_power[user, band, None]
        p[*at, :, :size] -= beam[..., None] * hermitian(inside[user, band])
        p[*at, :, size], v[*at, :, size] = beam, direction[user, band]
        users[*at, size], score[at] = user, joined[user, band]

    count = (users != NOBODY).sum(axis=-1, keepdims=True)
    share = np.where(users != NOBODY, 1 / (count * power(p).sum(axis=-2) + TINY), 0).astype(np.float32)
    return Groups(users, p * np.sqrt(share)[..., None, :], share)
