import numpy as np
import pytest

from syssim.mac.schedulers import EqualShare, SchedulerState


def shares(users, subbands, frame=0):
    state = SchedulerState(
        frame,
        np.zeros(users, int),
        np.ones((users, subbands)),
        np.ones(users),
        np.ones(users, int),
        np.full(users, np.inf),
        np.ones((users, subbands), bool),
    )
    return EqualShare().priority(state).argmax(axis=0)


@pytest.mark.parametrize("users", [1, 3, 10, 46])
def test_equal_shares_are_contiguous_and_differ_by_at_most_one(users):
    owner = shares(users, 46)
    assert (np.diff(owner) >= 0).all()
    assert set(np.bincount(owner)) <= {46 // users, -(-46 // users)}


def test_more_users_than_subbands_take_equal_turns():
    assert np.bincount(np.concatenate([shares(7, 3, frame) for frame in range(7)])).tolist() == [3] * 7
