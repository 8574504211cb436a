"""A scheduler plug-in: proportional fair, with a boost for users who lag behind their sector.

syssim run urban-macro --plugin examples/edge_boost.py --set proposal.scheduler=edge-boost
"""

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

import syssim


@syssim.register("edge-boost")
class EdgeBoost(syssim.Scheduler):
    """Proportional fair, with more weight for users far below their sector's mean rate."""

    lag: float = Field(0.5, gt=0, le=1)
    """A user lags when its average rate is under this share of its sector's mean."""
    boost: float = Field(2, ge=1, le=100)
    """The factor on a lagging user's priority."""

    def priority(self, state: syssim.SchedulerState) -> NDArray[np.floating]:
        """[user, subband]: each sub-band goes to the highest user of each sector."""
        sector_total = np.bincount(state.sector, state.average_rate)[state.sector]
        sector_users = np.bincount(state.sector)[state.sector]
        lagging = state.average_rate < self.lag * sector_total / sector_users
        weight = np.where(lagging, self.boost, 1.0) / state.average_rate
        return state.rate * weight[:, None]
