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
        np.ones(users),
    )
    return EqualShare().priority(state).argmax(axis=0)


@pytest.mark.parametrize("users", [1, 3, 10, 46])
def test_equal_shares_are_contiguous_and_differ_by_at_most_one(users):
    owner = shares(users, 46)
    assert (np.diff(owner) >= 0).all()
    assert set(np.bincount(owner)) <= {46 // users, -(-46 // users)}


@pytest.mark.parametrize(("users", "subbands"), [(7, 3), (16, 24), (10, 46)])
def test_the_odd_subbands_go_round(users, subbands):
    owners = np.concatenate([shares(users, subbands, frame) for frame in range(users)])
    assert np.bincount(owners).tolist() == [subbands] * users
