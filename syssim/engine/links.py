"""A world's links as channel models see them, in batches that keep memory small."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from syssim.channel.model import ChannelModel
from syssim.channel.rays import Links
from syssim.common.arrays import IntArray
from syssim.common.streams import Streams
from syssim.common.units import wrap_deg
from syssim.engine.world import World

BATCH_USERS = 16
"""Each batch has its own random streams, so this number is part of what a seed means."""


@dataclass(frozen=True)
class Batch:
    """Some users of one population, with their links to every site: user by user, then site by site."""

    users: IntArray
    channel: ChannelModel
    links: Links
    streams: Streams


def batches(world: World, population: int) -> Iterator[Batch]:
    """All the users of a population."""
    members = np.flatnonzero(world.crowd.population == population)
    radius_m = _cell_radius_m(world)
    for start in range(0, len(members), BATCH_USERS):
        users = members[start : start + BATCH_USERS]
        streams = world.streams.under("channel", population, start)
        yield Batch(users, world.crowd.channels[population], _links(world, users, radius_m), streams)


def _cell_radius_m(world: World) -> float:
    """Of a hexagon with a site's share of the area."""
    outlines = [(corners @ [1, 1j]) for corners in world.layout.area.outlines_m()]
    area_m2 = sum(abs((corners.conj() * np.roll(corners, -1)).imag.sum()) / 2 for corners in outlines)
    return float(np.sqrt(area_m2 / world.layout.sites / (1.5 * np.sqrt(3))))


def _links(world: World, users: IntArray, cell_radius_m: float) -> Links:
    scenario, layout, crowd = world.scenario, world.layout, world.crowd
    user = np.repeat(users, layout.sites)
    site = np.tile(np.arange(layout.sites), len(users))
    # A site with fewer sectors than others repeats its first; the copies are never used.
    sector = np.maximum(layout.site_sectors, layout.first_sector[:, None])[site]
    bearing_deg = world.bearing_deg[user, site]
    own_phases = scenario.direction == "uplink" and scenario.carrier.duplex == "fdd"
    return Links(
        distance_m=world.distance_m[user, site],
        los=world.los[user, site],
        serving=layout.sector_site[world.serving[user]] == site,
        sector=sector,
        departure_deg=wrap_deg(bearing_deg[:, None] - layout.sector_azimuth_deg[sector]),
        depression_deg=world.depression_deg[user[:, None], sector],
        arrival_deg=wrap_deg(bearing_deg + 180 - crowd.broadside_deg[user]),
        travel_deg=wrap_deg(crowd.travel_deg[user] - crowd.broadside_deg[user]),
        speed_kmh=crowd.speed_kmh[user],
        delay_normal=world.normals.delay[user, site],
        angle_normal=world.normals.angle[user, site],
        bs_height_m=layout.sector_height_m[sector[:, 0]],
        ms_height_m=scenario.ms.height_m,
        ms_beamwidth_deg=scenario.ms.beamwidth_deg,
        cell_radius_m=cell_radius_m,
        frequency_mhz=scenario.carrier.frequency_mhz,
        bs_array=scenario.proposal.bs_array,
        ms_array=scenario.proposal.ms_array,
        bs_gain_db=layout.antenna_gain_db,
        band="uplink" if own_phases else "downlink",
    )
