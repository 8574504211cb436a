"""A scheduler plug-in: proportional fair, with a boost for users who lag behind their sector.

syssim compare urban-macro --plugin examples/edge_boost.py --vary proposal.scheduler=proportional-fair,edge-boost
"""

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

import syssim


@syssim.register("edge-boost")
class EdgeBoost(syssim.Scheduler):
    """Proportional fair, with more weight the further a user lags behind its sector's mean rate."""

    strength: float = Field(1, ge=0, le=4)
    """A user at 1/n of its sector's mean rate has n^strength times the priority. 0 is proportional fair."""

    def priority(self, state: syssim.SchedulerState) -> NDArray[np.floating]:
        """[user, subband]: each sub-band goes to the highest user of each sector."""
        sector_total = np.bincount(state.sector, state.average_rate)[state.sector]
        sector_users = np.bincount(state.sector)[state.sector]
        lag = sector_total / sector_users / state.average_rate
        weight: NDArray[np.floating] = np.maximum(lag, 1) ** self.strength / state.average_rate
        return state.rate * weight[:, None]
