"""Layouts, link geometries and large-scale drops for the network's tests."""

import numpy as np

from syssim.common.choices import lookup
from syssim.engine.world import build_world
from syssim.network.antenna import SectorPattern
from syssim.network.hexagonal import hexagonal_layout
from syssim.network.pathloss.law import LinkGeometry
from syssim.scenario.loading import load_scenario

THREE_SECTOR = SectorPattern(14, 70, 20)


def hexagons(rings=2, sectors=3, wraparound=True, site_distance_m=1000):
    return hexagonal_layout(rings, sectors, site_distance_m, wraparound, 32, 46, THREE_SECTOR)


def world(scenario="urban-macro", changes=None, xy_m=None):
    return build_world(load_scenario(scenario, changes), 0, xy_m)


def law(name, **options):
    return lookup("path loss", name)(name=name, **options)


def geometry(distance_m, frequency_mhz=1900, bs_m=32, ms_m=1.5, los=False, depth=0.5):
    """One user at each distance; a nested list gives a user several sites."""
    distance_m = np.array(distance_m, float)
    distance_m = distance_m if distance_m.ndim == 2 else distance_m.reshape(-1, 1)
    bs_m, los, depth = (np.full(distance_m.shape, value) for value in (float(bs_m), los, depth))
    return LinkGeometry(distance_m, bs_m, ms_m, frequency_mhz, los, depth)


def loss_db(model, *args, **keys):
    return model.loss_db(geometry(*args, **keys)).ravel()
