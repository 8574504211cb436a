"""Building a finished run's world again."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from syssim.common.errors import ModelWarning
from syssim.engine.world import World, build_world
from syssim.results.tables import Results

MOST_USERS = 640


@contextmanager
def without_model_warnings() -> Iterator[None]:
    """The run has shown its own, and a map reaches under the masts, where none of its users stood."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ModelWarning)
        yield


def sample_world(results: Results) -> World:
    """The world of the first drop; of a very large drop, one with its first users' places."""
    users = results.users
    xy_m = users.loc[users["drop"] == 0, ["x_m", "y_m"]].to_numpy()
    return build_world(results.scenario, 0, xy_m[:MOST_USERS])
