import math

import pandas as pd
import pytest

from syssim.cli.display import _gain_row

ROW = {"base": 2, "value": 3, "difference": 1, "difference_ci_low": 0.5, "difference_ci_high": 1.5, "verdict": "better"}


@pytest.mark.parametrize(
    ("gain", "shown"),
    [
        ((50, 20, 80), ["+50.00%", "+20.00 to +80.00"]),
        ((50, math.nan, math.nan), ["+1 Mbit/s", "+0.5 to +1.5"]),
        ((math.nan,) * 3, ["+1 Mbit/s", "+0.5 to +1.5"]),
    ],
)
def test_the_interval_shown_is_the_one_that_gave_the_verdict(gain, shown):
    row = pd.Series(ROW | dict(zip(["gain_percent", "gain_ci_low", "gain_ci_high"], gain, strict=True)))
    assert _gain_row("edge_user_mbps", row) == ["edge_user_mbps", "2", "3", *shown, "better"]


def test_a_metric_that_the_baseline_lacks_has_a_dash_without_a_unit():
    row = pd.Series(dict.fromkeys([*ROW, "gain_percent", "gain_ci_low"], math.nan) | {"value": 3, "verdict": "none"})
    assert _gain_row("edge_user_mbps", row)[1:5] == ["-", "3", "-", "none"]
