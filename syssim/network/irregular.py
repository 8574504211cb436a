"""What a grid gives for free, for sites that stand anywhere: an area, an inside, and reuse colours."""

import heapq
from dataclasses import dataclass

import numpy as np

from syssim.common.arrays import BoolArray, FloatArray, IntArray

CIRCLE = np.stack([np.cos(_turn := np.radians(np.arange(0, 360, 5))), np.sin(_turn)], axis=1)


@dataclass(frozen=True, eq=False)
class ConvexArea:
    """A convex polygon."""

    corners_m: FloatArray
    """[corner, 2], counter-clockwise."""

    def draw_xy_m(self, count: int, rng: np.random.Generator) -> FloatArray:
        # A fan of triangles from the first corner; a point beyond a triangle's far edge is folded back.
        spokes = self.corners_m[1:] - self.corners_m[0]
        left, right = spokes[:-1], spokes[1:]
        area = np.abs(left[:, 0] * right[:, 1] - left[:, 1] * right[:, 0])
        triangle = rng.choice(len(area), count, p=area / area.sum())
        u, v = rng.random((2, count, 1))
        u, v = np.where(u + v > 1, [1 - u, 1 - v], [u, v])
        xy_m: FloatArray = self.corners_m[0] + u * left[triangle] + v * right[triangle]
        return xy_m

    def outlines_m(self) -> list[FloatArray]:
        return [self.corners_m]

    def depth_m(self, xy_m: FloatArray) -> FloatArray:
        """[point]: how far inside the outline each point lies."""
        depth_m = np.full(len(xy_m), np.inf)
        for start, end in zip(self.corners_m, np.roll(self.corners_m, -1, axis=0), strict=True):
            east, north = (end - start) / np.linalg.norm(end - start)
            np.minimum(depth_m, (xy_m - start) @ [-north, east], out=depth_m)
        return depth_m


def typical_spacing_m(site_xy_m: FloatArray) -> float:
    """The median distance from a site to its nearest neighbour. It needs two sites."""
    from scipy.spatial import KDTree  # here and below, so that hexagonal runs start without SciPy

    distance_m, _ = KDTree(site_xy_m).query(site_xy_m, k=[2])  # the nearest is the site itself
    return float(np.median(distance_m))


def area_around(site_xy_m: FloatArray, spacing_m: float) -> ConvexArea:
    """The sites' convex hull, widened by half their spacing (our choice). One site gets a disc."""
    from scipy.spatial import ConvexHull

    centre_m = site_xy_m.mean(axis=0)
    rim_m = site_xy_m - centre_m
    if len(rim_m) > 3:
        rim_m = rim_m[ConvexHull(rim_m, qhull_options="QJ").vertices]  # joggled, since sites may be in line
    points_m = (rim_m[:, None] + spacing_m / 2 * CIRCLE).reshape(-1, 2)
    return ConvexArea(centre_m + points_m[ConvexHull(points_m).vertices])


def inner_sites(site_xy_m: FloatArray, spacing_m: float) -> BoolArray:
    """[site]: those over half a spacing inside the convex hull. On a grid, all but the outer ring."""
    return area_around(site_xy_m, spacing_m).depth_m(site_xy_m) > spacing_m


def site_colours(site_xy_m: FloatArray) -> IntArray:
    """[site]: three colours, with equal ones far apart. A hexagonal grid gets its regular plan.

    Greedy: the site whose best colour is the clearest goes next, and takes the one that it hears least.
    """
    from scipy.spatial import KDTree

    sites = len(site_xy_m)
    if sites <= 3:
        return np.arange(sites)
    distances_m, neighbours = KDTree(site_xy_m).query(site_xy_m, k=min(sites, 7))
    weights = np.maximum(distances_m, 1) ** -4.0
    heard = np.zeros((sites, 3))
    colour = np.full(sites, -1)
    queue = [(0.0, 0.0, site) for site in range(sites)]
    while queue:
        site = heapq.heappop(queue)[2]
        if colour[site] < 0:
            colour[site] = heard[site].argmin()
            for other, weight in zip(np.asarray(neighbours)[site], weights[site], strict=True):
                heard[other, colour[site]] += weight
                least, middle, most = sorted(heard[other])
                heapq.heappush(queue, (least - middle, -most, int(other)))
    return colour


def sector_colours(site_xy_m: FloatArray, sector_site: IntArray, azimuth_deg: FloatArray) -> IntArray:
    """[sector]: 0, 1, 2 in turn around a site, from the sector that points most like the network's first."""
    count = np.bincount(sector_site)[sector_site]
    turn_deg = (azimuth_deg - azimuth_deg[0] + 180 / count) % 360
    place = np.empty(len(sector_site), int)
    place[np.lexsort((turn_deg, sector_site))] = np.arange(len(place)) - np.searchsorted(sector_site, sector_site)
    if (count > 1).all():
        return place % 3
    return np.where(count > 1, place % 3, site_colours(site_xy_m)[sector_site])
