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

    def own_precoders(self, sector: IntArray, subband: IntArray, place: IntArray) -> ComplexArray:
        """[pick, tx, place]: each picked user's beam in its own column, and zeros in the others."""
        own: ComplexArray = self.precoders[sector, subband] * (np.arange(self.users.shape[2]) == place[:, None, None])
        return own


def group_users(
    given: IntArray,
    members: IntArray,
    sector: IntArray,
    direction: ComplexArray,
    sinr: FloatArray,
    weight: FloatArray,
    wanted_subbands: FloatArray,
    rate: Callable[[FloatArray], FloatArray],
) -> Groups:
    """To the users given[sector, subband, place], add the one that most raises Σ weight · rate, while any does.

    A user's channel is taken as √sinr · directionᴴ, with direction[user, subband, tx] of unit length. With V
    the group's directions, the beams are the columns of P = V (VᴴV)⁻¹, and each of K users keeps
    1 / (K |p|²) of its SINR. P is updated a user at a time. No user joins on more than `wanted_subbands`.
    """
    subband, places = np.arange(given.shape[1]), given.shape[2]
    everyone = np.arange(len(sector))[:, None]
    users, owner = given.copy(), given[..., 0]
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
        forced = given[sector, :, size]
        may_join = (group[..., -1] != NOBODY) & (forced == NOBODY) & (weight > 0) & (new_power > LEAST_NEW_POWER)
        may_join &= (group != everyone[..., None]).all(axis=-1)
        room = wanted_subbands - np.bincount(users[users != NOBODY], minlength=len(sector))
        bids = np.where(may_join & (room[:, None] > 0) & (joined > score[sector]), joined, 0)

        best = np.take_along_axis(members, np.where(members[..., None] == NOBODY, -1, bids[members]).argmax(axis=1), 1)
        wins = (best[sector] == everyone) & (bids > 0)
        user, band = np.nonzero(wins & (wins.cumsum(axis=1) <= np.ceil(room)[:, None]) | (forced == everyone))
        at = (sector[user], band)
        beam = outside[user, band] / new_power[user, band, None]
        # A given user may lie within the group's directions. Nothing can be nulled then, so its own is its beam.
        apart = new_power[user, band, None] > LEAST_NEW_POWER
        p[*at, :, :size] -= (beam * apart)[..., None] * hermitian(inside[user, band])
        p[*at, :, size], v[*at, :, size] = np.where(apart, beam, direction[user, band]), direction[user, band] * apart
        users[*at, size], score[at] = user, joined[user, band]

    count = (users != NOBODY).sum(axis=-1, keepdims=True)
    share = np.where(users != NOBODY, 1 / (count * power(p).sum(axis=-2) + TINY), 0).astype(np.float32)
    return Groups(users, p * np.sqrt(share)[..., None, :], share)
