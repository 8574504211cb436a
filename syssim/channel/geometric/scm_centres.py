"""The delay, power and mean directions of each SCM path (3GPP TR 25.996, 5.3 and 5.5)."""

from functools import cache
from typing import NamedTuple

import numpy as np

from syssim.channel.rays import Links
from syssim.common.arrays import FloatArray
from syssim.common.choices import Options
from syssim.common.data import read_table
from syssim.common.units import SPEED_OF_LIGHT_MPS, from_db, to_db

PATH_SHADOWING_DB = 3.0
CANYON_SHARE = 0.9
FAR_PATHS = 2
FAR_CLUSTERS = 3
FAR_LEAST_DISTANCE_M = 500.0
FAR_SHADOWING_DB = 10.0
"""Between two clusters that each have 10 dB, correlated 0.5."""


class Centres(NamedTuple):
    """Arrays are [link, path], in order of delay. Angles are measured from the direct line."""

    delays_s: FloatArray
    power: FloatArray
    """It sums to 1 on each link."""
    departure_deg: FloatArray
    arrival_deg: FloatArray


class SpreadLaw(Options):
    """A lognormal spread."""

    mu: float
    epsilon: float
    ratio: float

    def path_scale(self, normal: FloatArray) -> FloatArray:
        """[link, 1]: r σ, with σ = 10^(ε x + μ) for the unit normal variable x [link]."""
        scale: FloatArray = self.ratio * 10 ** (self.epsilon * normal[:, None] + self.mu)
        return scale


class Environment(Options):
    """A column of scm.yaml, which explains the fields."""

    path_spread_deg: float
    arrival_slope: dict[int, float]


class Macro(Environment):
    delay_spread: SpreadLaw
    angle_spread: SpreadLaw


class Micro(Environment):
    longest_delay_us: float
    decay_db: float
    widest_departure_deg: float


@cache
def macro_environment(name: str) -> Macro:
    return Macro(**read_table("channel/geometric/scm")["macro"][name])


@cache
def micro_environment(name: str) -> Micro:
    return Micro(**read_table("channel/geometric/scm")["micro"][name])


def macro_centres(table: Macro, paths: int, links: Links, rng: np.random.Generator) -> Centres:
    """Exponential delays and normal departures, at each link's own spreads."""
    delays_s, power, departure_deg = _macro_cluster(table, paths, links.delay_normal, links.angle_normal, rng)
    power = _normalised(power)
    return Centres(delays_s, power, departure_deg, _arrivals_deg(power, table.arrival_slope[paths], rng))


def micro_centres(table: Micro, paths: int, links: Links, rng: np.random.Generator) -> Centres:
    """Uniform delays and departures."""
    delays = _from_zero(rng.random((len(links), paths)))
    power = _normalised(from_db(rng.normal(-table.decay_db * delays, PATH_SHADOWING_DB)))
    departure_deg = table.widest_departure_deg * rng.uniform(-1, 1, delays.shape)
    arrival_deg = _arrivals_deg(power, table.arrival_slope[paths], rng)
    return Centres(delays * table.longest_delay_us * 1e-6, power, departure_deg, arrival_deg)


def far_scatterer_centres(table: Macro, paths: int, links: Links, rng: np.random.Generator) -> Centres:
    """Macro paths, of which two come by way of a far cluster with spreads and shadowing of its own."""
    near_s, near_power, near_deg = _macro_cluster(table, paths - FAR_PATHS, links.delay_normal, links.angle_normal, rng)
    delay_normal, angle_normal, shadowing_normal = rng.standard_normal((3, len(links)))
    far_s, far_power, far_deg = _macro_cluster(table, FAR_PATHS, delay_normal, angle_normal, rng)
    detour_s, from_bs_deg, from_ms_deg = _nearest_far_cluster(links, rng)
    far_gain_db = FAR_SHADOWING_DB * shadowing_normal[:, None] - detour_loss_db(detour_s)

    power = _normalised(np.hstack([near_power, far_power * from_db(far_gain_db)]))
    arrival_deg = _arrivals_deg(power, table.arrival_slope[paths], rng)
    arrival_deg[:, -FAR_PATHS:] += from_ms_deg
    delays_s = np.hstack([near_s, far_s + detour_s])
    centres = Centres(delays_s, power, np.hstack([near_deg, far_deg + from_bs_deg]), arrival_deg)
    order = np.argsort(delays_s, axis=1, kind="stable")
    return Centres(*(np.take_along_axis(values, order, axis=1) for values in centres))


def detour_loss_db(detour_s: FloatArray) -> FloatArray:
    """What a far cluster loses: 1 dB for each µs of its detour, at most 10 dB."""
    loss_db: FloatArray = np.minimum(1e6 * detour_s, 10)
    return loss_db


def in_urban_canyon(centres: Centres, links: Links, rng: np.random.Generator) -> Centres:
    """For 90% of users, all of a link's paths arrive along the direction of travel, or all against it."""
    # In a drop, a user's links follow each other and share its direction of travel.
    starts_user = links.link_level | (np.diff(links.travel_deg, prepend=np.nan) != 0)
    in_street = rng.random(len(links))[np.cumsum(starts_user) - 1] < CANYON_SHARE
    street_deg = links.travel_deg - links.arrival_deg + 180 * rng.integers(2, size=len(links))
    return centres._replace(arrival_deg=np.where(in_street[:, None], street_deg[:, None], centres.arrival_deg))


def _macro_cluster(
    table: Macro, paths: int, delay_normal: FloatArray, angle_normal: FloatArray, rng: np.random.Generator
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Delays, powers before normalisation, and departures; the later a path, the wider it departs."""
    delays = _from_zero(rng.standard_exponential((len(delay_normal), paths)))  # in units of r σ
    power = np.exp((1 - table.delay_spread.ratio) * delays)
    power *= from_db(rng.normal(0, PATH_SHADOWING_DB, delays.shape))
    departures = rng.standard_normal(delays.shape)
    departures = np.take_along_axis(departures, np.argsort(np.abs(departures), axis=1), axis=1)
    return (
        delays * table.delay_spread.path_scale(delay_normal),
        power,
        departures * table.angle_spread.path_scale(angle_normal),
    )


def _nearest_far_cluster(links: Links, rng: np.random.Generator) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Its detour in s, and its directions from the BS and from the MS, each [link, 1]."""
    shape = (len(links), FAR_CLUSTERS)
    outer_m = max(links.cell_radius_m, FAR_LEAST_DISTANCE_M)
    radius_m = np.sqrt(rng.uniform(FAR_LEAST_DISTANCE_M**2, outer_m**2, shape))
    # In the complex plane, with the BS at 0 and the MS on the real axis.
    clusters_m = radius_m * np.exp(2j * np.pi * rng.random(shape))
    ms_m = links.distance_m[:, None]
    cluster_m = np.take_along_axis(clusters_m, np.abs(clusters_m - ms_m).argmin(axis=1)[:, None], axis=1)
    detour_m = np.maximum(np.abs(cluster_m) + np.abs(cluster_m - ms_m) - ms_m, 0)
    return detour_m / SPEED_OF_LIGHT_MPS, np.angle(cluster_m, deg=True), np.angle(ms_m - cluster_m, deg=True)


def _arrivals_deg(power: FloatArray, slope: float, rng: np.random.Generator) -> FloatArray:
    """The weaker a path, the further from the direct line it may arrive."""
    deviation_deg: FloatArray = 104.12 * (1 - np.exp(-slope * np.abs(to_db(power))))
    return rng.normal(0, deviation_deg)


def _from_zero(delays: FloatArray) -> FloatArray:
    ordered = np.sort(delays, axis=1)
    return ordered - ordered[:, :1]


def _normalised(power: FloatArray) -> FloatArray:
    shares: FloatArray = power / power.sum(axis=1, keepdims=True)
    return shares
