"""Frequency reuse: which sub-bands a user may be given."""

from abc import abstractmethod

import numpy as np
from pydantic import Field

from syssim.common.arrays import BoolArray, FloatArray, IntArray
from syssim.common.choices import Choice, register
from syssim.common.errors import InputError


class Reuse(Choice):
    """A frequency plan. Each sector has a colour, 0, 1 or 2."""

    kind = "reuse"

    @abstractmethod
    def usable(self, sector: IntArray, colour: IntArray, geometry_db: FloatArray, subbands: int) -> BoolArray:
        """[user, subband], from each user's sector, its colour and the user's geometry."""

    def check(self, subbands: int) -> None:
        """Raise InputError if the band cannot be split this way."""


def _third(colour: IntArray, count: int, subbands: int) -> BoolArray:
    """Each colour's third of the first `count` sub-bands."""
    own: BoolArray = 3 * np.arange(subbands) // count == colour[:, None]
    return own


@register("1")
class FullReuse(Reuse):
    """Every sector uses the whole band."""

    def usable(self, sector: IntArray, colour: IntArray, geometry_db: FloatArray, subbands: int) -> BoolArray:
        return np.ones((len(sector), subbands), bool)


@register("3")
class ReuseThree(Reuse):
    """Every sector puts all its power into its own third of the band."""

    def usable(self, sector: IntArray, colour: IntArray, geometry_db: FloatArray, subbands: int) -> BoolArray:
        return _third(colour, subbands, subbands)

    def check(self, subbands: int) -> None:
        if subbands < 3:
            raise InputError(f"reuse 3 needs at least 3 sub-bands, not {subbands}")


@register("fractional")
class FractionalReuse(Reuse):
    """A sector's weakest users have its third of an edge band; the others have the rest, with reuse 1."""

    edge_band_share: float = Field(0.5, gt=0, lt=1)
    """Of the whole band, rounded to a multiple of three sub-bands."""
    edge_user_share: float = Field(0.3, gt=0, lt=1)
    """Of each sector's users, those with the lowest geometry."""

    def usable(self, sector: IntArray, colour: IntArray, geometry_db: FloatArray, subbands: int) -> BoolArray:
        order = np.lexsort((geometry_db, sector))
        rank = np.empty(len(sector), int)
        rank[order] = np.arange(len(sector)) - np.searchsorted(sector[order], sector[order])
        users = np.bincount(sector)[sector]
        edge_users = np.rint(self.edge_user_share * users)
        edge_band = _third(colour, self._edge_subbands(subbands), subbands)
        centre_band = np.arange(subbands) >= self._edge_subbands(subbands)
        one_kind = (edge_users == 0) | (edge_users == users)  # then they have both bands
        return np.where(
            one_kind[:, None],
            edge_band | centre_band,
            np.where((rank < edge_users)[:, None], edge_band, centre_band),
        )

    def check(self, subbands: int) -> None:
        if not 0 < self._edge_subbands(subbands) < subbands:
            raise InputError(
                f"fractional reuse with edge_band_share {self.edge_band_share:g} of {subbands} sub-bands leaves "
                "the edge or the centre without any; it needs three for the edge and one for the centre"
            )

    def _edge_subbands(self, subbands: int) -> int:
        return 3 * round(self.edge_band_share * subbands / 3)
