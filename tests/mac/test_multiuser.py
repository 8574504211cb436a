import numpy as np
import pytest

from syssim.mac.allocation import NOBODY, sector_members
from syssim.mac.multiuser import group_users
from tests.twins import complex_normal


def zero_forcing(directions, sinr):
    """Beams of equal power and each user's SINR, from the pseudo-inverse."""
    beams = np.linalg.pinv(directions.conj())
    beams = beams / np.linalg.norm(beams, axis=0) / np.sqrt(len(directions))
    return beams, sinr * np.abs(np.diag(directions.conj() @ beams)) ** 2


def test_groups_are_those_of_a_plain_greedy_search():
    rng = np.random.default_rng(5)
    sector, subbands = np.repeat([0, 2], [7, 3]), 6
    direction = complex_normal(rng, 10, subbands, 4)
    direction /= np.linalg.norm(direction, axis=-1, keepdims=True)
    sinr, weight = 10 ** rng.uniform(-0.5, 2.5, (10, subbands)), rng.uniform(0.5, 1, (10, subbands))
    owner = np.repeat([[1], [NOBODY], [8]], subbands, axis=1)
    given = np.full((3, subbands, 4), NOBODY)
    given[..., 0] = owner
    given[0, :2, 1], weight[4] = 4, 0  # as a repeat, it stays though it adds nothing
    groups = group_users(
        given, sector_members(sector, 3), sector, direction, sinr, weight, np.full(10, np.inf), np.log1p
    )

    assert (groups.users[1] == NOBODY).all()
    assert (groups.users[0, :, 2] != NOBODY).any()
    for index, band in np.ndindex(2, subbands):

        def score(group, band=band):
            return weight[group, band] @ np.log1p(zero_forcing(direction[group, band], sinr[group, band])[1])

        group = [user for user in given[2 * index, band] if user != NOBODY]
        while len(group) < 4:
            larger = [[*group, user] for user in np.flatnonzero(sector == 2 * index) if user not in group]
            if not larger or score(max(larger, key=score)) <= score(group):
                break
            group = max(larger, key=score)
        beams, kept = zero_forcing(direction[group, band], 1)
        assert groups.users[2 * index, band].tolist() == group + [NOBODY] * (4 - len(group))
        assert groups.precoders[2 * index, band, :, : len(group)] == pytest.approx(beams, abs=1e-4)
        assert groups.sinr_share[2 * index, band, : len(group)] == pytest.approx(kept, rel=1e-3)


def test_repeats_that_now_report_the_same_beam_both_keep_their_power():
    sector, given = np.zeros(3, int), np.array([[[0, 1, NOBODY]]])
    direction = np.eye(3, dtype=np.complex64)[[0, 0, 2], None]
    sinr, weight = np.full((3, 1), 100.0), np.ones((3, 1))
    groups = group_users(
        given, sector_members(sector, 1), sector, direction, sinr, weight, np.full(3, np.inf), np.log1p
    )
    assert groups.users.tolist() == [[[0, 1, 2]]]
    assert groups.precoders[0, 0] == pytest.approx(direction[:, 0].T / np.sqrt(3))
