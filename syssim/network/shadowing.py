"""The correlated normal variables behind shadowing, delay spread and angle spread."""

from dataclasses import dataclass

import numpy as np

from syssim.common.arrays import FloatArray
from syssim.common.errors import InputError


@dataclass(frozen=True)
class LargeScaleNormals:
    """Unit normal variables, each [user, site]: α, β and γ of 3GPP TR 25.996, 5.6."""

    delay: FloatArray
    angle: FloatArray
    shadowing: FloatArray
    """Positive values are a gain."""


def most_site_correlation(correlation: FloatArray) -> float:
    """The largest site-to-site correlation ζ for which A - diag(0, 0, ζ) is still a covariance."""
    return float(1 / np.linalg.inv(correlation)[2, 2])


def draw_normals(
    users: int, sites: int, correlation: FloatArray, site_correlation: float, rng: np.random.Generator
) -> LargeScaleNormals:
    """(α, β, γ) = sqrtm(A - diag(0, 0, ζ)) w + (0, 0, √ζ ξ), where a user has one ξ for all sites.

    `correlation` is A, in the order delay spread, angle spread, shadowing.
    """
    most = most_site_correlation(correlation)
    if site_correlation > most + 1e-9:
        raise InputError(
            f"propagation.site_correlation: {site_correlation:g} is impossible beside this channel's "
            f"correlation of shadowing with its spreads; allowed: 0 to {most:.2f}"
        )
    values, vectors = np.linalg.eigh(correlation - np.diag([0, 0, site_correlation]))
    root = vectors * np.sqrt(np.maximum(values, 0)) @ vectors.T
    shared = rng.standard_normal((users, 1))
    delay, angle, shadowing = np.tensordot(root, rng.standard_normal((3, users, sites)), axes=1)
    return LargeScaleNormals(delay, angle, shadowing + np.sqrt(site_correlation) * shared)
