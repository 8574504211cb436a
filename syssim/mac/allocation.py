"""Giving out a sector's sub-bands in order of priority."""

import numpy as np

from syssim.common.arrays import BoolArray, FloatArray, IntArray
from syssim.common.jit import kernel

NOBODY = -1


def sector_members(sector: IntArray, sectors: int) -> IntArray:
    """[sector, place]: each sector's users, filled up with NOBODY."""
    order = np.argsort(sector, kind="stable")
    place = np.arange(len(sector)) - np.searchsorted(sector[order], sector[order])
    members = np.full((sectors, place.max() + 1), NOBODY)
    members[sector[order], place] = order
    return members


def share_band(
    members: IntArray,
    free: BoolArray,
    priority: FloatArray,
    bits: FloatArray,
    wanted_bits: FloatArray,
    most_subbands: IntArray,
    contiguous: bool,
) -> IntArray:
    """owner[sector, subband], or NOBODY.

    The highest priority[user, subband] above 0 among the `free` [sector, subband] is served first, and so on. A
    user leaves once the bits[user, subband] that it has add up to its `wanted_bits`, or at its `most_subbands`.
    With `contiguous`, a user grows outward from its best sub-band for as long as it is the highest there.
    """
    users = len(wanted_bits)
    shaped = priority.shape == bits.shape == (users, free.shape[1]) and most_subbands.shape == (users,)
    if not shaped or len(members) != len(free) or members.max() >= users:
        raise ValueError(f"priorities {priority.shape} do not fit {users} users and the free sub-bands {free.shape}")
    owner = np.full(free.shape, NOBODY)
    _share_band(
        members,
        free.copy(),
        np.ascontiguousarray(priority.T, float),
        np.ascontiguousarray(bits.T, np.float32),
        wanted_bits.astype(float),
        most_subbands.astype(np.intp),
        contiguous,
        owner,
    )
    return owner


@kernel
def _share_band(
    members: IntArray,
    free: BoolArray,
    priority: FloatArray,
    bits: FloatArray,
    wanted_bits: FloatArray,
    room: IntArray,
    contiguous: bool,
    owner: IntArray,
) -> None:
    sectors, subbands = free.shape
    waiting = wanted_bits > 0
    leader, lead = np.empty(subbands, np.intp), np.empty(subbands)

    def elect(sector: int, subband: int) -> None:
        """Find the waiting user with the highest priority on a free sub-band."""
        best, highest = NOBODY, 0.0
        for place in range(members.shape[1] if free[sector, subband] else 0):
            user = members[sector, place]
            if user == NOBODY:
                break
            if waiting[user] and priority[subband, user] > highest:
                best, highest = user, priority[subband, user]
        leader[subband], lead[subband] = best, highest

    def give(sector: int, subband: int, user: int) -> None:
        owner[sector, subband], free[sector, subband] = user, False
        leader[subband], lead[subband] = NOBODY, 0
        wanted_bits[user] -= bits[subband, user]
        room[user] -= 1

    def hungry(user: int) -> bool:
        return bool(wanted_bits[user] > 0 and room[user] > 0)

    for sector in range(sectors):
        for subband in range(subbands):
            elect(sector, subband)
        while True:
            low = 0
            for subband in range(subbands):
                low = subband if lead[subband] > lead[low] else low
            high, user = low, leader[low]
            if user == NOBODY:
                break
            give(sector, low, user)
            while contiguous and hungry(user):
                below = lead[low - 1] if low > 0 and leader[low - 1] == user else 0.0
                above = lead[high + 1] if high + 1 < subbands and leader[high + 1] == user else 0.0
                if below > above:
                    low -= 1
                elif above > 0:
                    high += 1
                else:
                    break
                give(sector, low if below > above else high, user)
            if contiguous or not hungry(user):
                waiting[user] = False
                for subband in range(subbands):
                    if leader[subband] == user:
                        elect(sector, subband)
        # Once all have had their turn, neighbours fill the gaps between them: upward, then downward.
        for step in range(2 * (subbands - 1) * contiguous):
            subband = step + 1 if step < subbands - 1 else 2 * subbands - 3 - step
            user = owner[sector, subband - 1 if step < subbands - 1 else subband + 1]
            if user != NOBODY and free[sector, subband] and hungry(user) and priority[subband, user] > 0:
                give(sector, subband, user)
