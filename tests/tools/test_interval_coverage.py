import math
from types import SimpleNamespace

import pandas as pd
import pytest

from tools.interval_coverage import FORMULAS, findings


def seed(mrc_mbps, gain_reach):
    """Every user gets the same, MMSE twice what MRC does. Half-widths are 1.5 and 2 alone, and 0.5 paired."""
    rows = [
        {
            "proposal": name,
            "metric": metric,
            "value": mbps,
            "ci_low": mbps - reach,
            "ci_high": mbps + reach,
            "difference": mrc_mbps,
            "difference_ci_low": mrc_mbps - 0.5,
            "difference_ci_high": mrc_mbps + 0.5,
            "gain_ci_low": 100 - gain_reach,
            "gain_ci_high": 100 + gain_reach,
        }
        for name, mbps, reach in [("mrc", mrc_mbps, 1.5), ("mmse", 2 * mrc_mbps, 2)]
        for metric in FORMULAS
    ]
    results = {row["proposal"]: SimpleNamespace(users={"throughput_mbps": [row["value"]]}) for row in rows}
    return SimpleNamespace(table=pd.DataFrame(rows), results=results)


def test_a_worked_case():
    """The long-run means are 10 and 20, so the seeds are 0, 0.75, 1.25 and 2 off with MRC."""
    found = findings([seed(10, 1), seed(10.75, 1), seed(11.25, math.nan), seed(8, 1)]).loc["mean_user_mbps"]
    assert found.to_dict() == pytest.approx(
        {
            "mrc_covered": 75,
            "mmse_covered": 50,
            "difference_covered": 25,
            "gain_covered": 100,
            "seeds_with_gain_interval": 3,
            "gain_percent": 100,
            "narrowing": 5,
        }
    )
