"""Small drops for the engine's tests."""

import numpy as np
import pandas as pd

from syssim.engine.drop import run_drop
from syssim.scenario.loading import load_scenario

SMALL = {"layout.rings": 1, "users.per_sector": 3, "frames": 40, "warmup_frames": 10, "carrier.subbands": 12}
ONE_CELL = {
    "layout.rings": 0,
    "layout.sectors": 1,
    "propagation.shadowing_db": 0,
    "propagation.pathloss": {"name": "log-distance", "loss_at_1km_db": 120, "slope_db": 0},
}
"""No interference, and the same mean SNR for every user."""


def small(*changes, **proposal):
    overrides = dict(SMALL)
    for change in changes:
        overrides |= change
    return load_scenario("urban-macro", overrides | {f"proposal.{key}": value for key, value in proposal.items()})


def users_of(scenario, drop=0):
    return pd.DataFrame(run_drop(scenario, drop).users)


def traced(scenario):
    """The tables of drop 0, and its whole trace."""
    pieces = []
    tables = run_drop(load_scenario(scenario, {"output.trace": True}), 0, pieces.append)
    return tables, pd.concat(map(pd.DataFrame, pieces), ignore_index=True)


def granted(trace):
    """[row, subband]"""
    return np.array([[mark == "#" for mark in row] for row in trace.subband_map])
