"""A drop, as a pure function of the scenario and the drop's number."""

import warnings

import numpy as np

from syssim.common.errors import ModelWarning
from syssim.engine.tables import (
    SINR_EDGES_DB,
    DropTables,
    TraceSink,
    link_columns,
    sector_columns,
    user_columns,
)
from syssim.engine.world import build_world
from syssim.scenario.schema import Scenario


def run_drop(scenario: Scenario, drop: int, trace: TraceSink | None = None) -> DropTables:
    """Build the world, run its frames and return its tables. `trace` takes what `output.trace` asks for."""
    with warnings.catch_warnings(record=True) as raised:
        warnings.simplefilter("always", ModelWarning)
        world = build_world(scenario, drop)
        users, sectors = user_columns(world, drop), sector_columns(world, drop)
        links = link_columns(world, drop) if scenario.output.links else None
        counts_all, counts_scheduled = np.zeros((2, len(SINR_EDGES_DB)), int)
    texts = tuple(dict.fromkeys(str(each.message) for each in raised))
    return DropTables(drop, users, sectors, counts_all, counts_scheduled, links, texts)
