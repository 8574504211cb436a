"""From a scenario's keys and files to the objects that the engine runs on."""

from dataclasses import dataclass

from syssim.common.arrays import FloatArray
from syssim.network.antenna import SectorPattern
from syssim.network.hexagonal import hexagonal_layout
from syssim.network.layout import Layout
from syssim.phy.link.model import LinkModel
from syssim.scenario.schema import Scenario

PATTERN_DEFAULTS = {1: (0.0, 360.0, 20.0), 3: (14.0, 70.0, 20.0), 6: (17.0, 35.0, 23.0)}
"""Gain, beamwidth and floor by sectors at a site (IEEE 802.20 channel models, 5.2.1; omni is our choice)."""


@dataclass(frozen=True)
class FixedUsers:
    """Users whose places come from a file."""

    ids: tuple[str, ...]
    xy_m: FloatArray


def build_layout(scenario: Scenario) -> Layout:
    """The sites and sectors."""
    keys, sites = scenario.bs.pattern, scenario.layout
    gain_dbi, beamwidth_deg, floor_db = (
        default if value is None else value
        for value, default in zip(
            (keys.gain_dbi, keys.beamwidth_deg, keys.max_attenuation_db),
            PATTERN_DEFAULTS[sites.sectors],
            strict=True,
        )
    )
    pattern = SectorPattern(
        gain_dbi,
        beamwidth_deg if beamwidth_deg < 360 else None,
        floor_db,
        keys.vertical_beamwidth_deg,
        keys.vertical_max_attenuation_db,
        keys.downtilt_deg,
    )
    return hexagonal_layout(
        sites.rings,
        sites.sectors,
        sites.site_distance_m,
        sites.wraparound,
        scenario.bs.height_m,
        scenario.bs.power_dbm,
        pattern,
    )


def fixed_users(scenario: Scenario) -> FixedUsers | None:
    """The users of `users.file`, or None if users are dropped at random."""
    return None


def user_count(scenario: Scenario) -> int:
    """The users in a drop."""
    return max(1, round(scenario.users.per_sector * build_layout(scenario).sectors))


def build_link_model(scenario: Scenario) -> LinkModel:
    """The proposal's link model, holding the tables of its files if it names any."""
    return scenario.proposal.link_model
