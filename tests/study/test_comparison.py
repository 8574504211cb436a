import numpy as np
import pandas as pd
import pytest

import syssim
from syssim.study.comparison import load_comparison, save_comparison
from tests.studies import assert_same_tables, contents, framed, small

RECEIVERS = {"proposal.receiver": ["mrc", "mmse"]}


def test_a_proposal_against_itself_gains_exactly_zero():
    table = syssim.compare({"a": framed(), "b": framed(output__outage_mbps=5)}).table
    assert (table.filter(regex="gain|difference") == 0).all().all()
    assert table.groupby("proposal")["verdict"].unique().map(list).tolist() == [
        ["baseline"],
        ["not resolved"],
    ]


def test_every_proposal_meets_the_same_world():
    changes = {"scheduler": "round-robin", "receiver": "mrc", "bs_antennas": 4, "ms_antennas": 1}
    base = small(drops=2, output__links=True)
    others = [syssim.load_scenario(base, {f"proposal.{key}": value}) for key, value in changes.items()]
    first, *rest = syssim.compare([base, *others]).results.values()
    for each in rest:
        assert_same_tables(each, first)


def test_mmse_beats_mrc_and_pairing_narrows_the_interval():
    scenario = framed(drops=8, frames=20, users__per_sector=3, proposal__scheduler="round-robin")
    table = syssim.compare(scenario, vary=RECEIVERS).table
    mrc, mmse = table[table["metric"] == "sector_bps_per_hz"].itertuples()
    assert mmse.verdict == "better"
    assert mmse.gain_percent == pytest.approx(100 * (mmse.value / mrc.value - 1))
    unpaired = np.hypot(mrc.ci_high - mrc.value, mmse.ci_high - mmse.value)
    assert mmse.difference_ci_high - mmse.difference < unpaired / 2


def test_one_drop_gives_no_interval_and_says_so():
    with pytest.warns(syssim.ModelWarning, match="one drop gives no interval") as raised:
        table = syssim.compare(small(drops=1), vary=RECEIVERS).table
    assert len(raised) == 1 and set(table["verdict"]) == {"baseline", "no interval"}


def test_folders_compare_as_their_scenarios_on_the_drops_they_share(tmp_path):
    for name, drops in ("mrc", 3), ("mmse", 4):
        syssim.run(framed(proposal__receiver=name, drops=drops), out=tmp_path / name, report=False)
    before = contents(tmp_path / "mmse")
    with pytest.warns(syssim.ModelWarning, match="the 3 that all share"):
        stored = syssim.compare([tmp_path / "mrc", tmp_path / "mmse"], out=tmp_path / "both", report=False)
    fresh = syssim.compare({name: framed(proposal__receiver=name, drops=3) for name in ("mrc", "mmse")})
    pd.testing.assert_frame_equal(stored.table, fresh.table)
    assert_same_tables(stored.results["mmse"], fresh.results["mmse"])
    assert contents(tmp_path / "mmse") == before


def test_a_saved_comparison_loads_the_same_whatever_its_labels(tmp_path):
    outcome = syssim.compare({"=cmd|x": small(), "../../up": small(seed=2)}, allow_differences=True)
    save_comparison(outcome, tmp_path / "out")
    assert {path.parent.name for path in tmp_path.rglob("users.parquet")} == {"1-cmd-x", "2-up"}
    assert pd.read_csv(tmp_path / "out" / "comparison.csv")["proposal"][0] == "'=cmd|x"
    loaded = load_comparison(tmp_path / "out")
    pd.testing.assert_frame_equal(loaded.table, outcome.table)
    assert loaded.differences == {"seed": [1, 2]}


def test_a_comparison_resumes_in_its_folder_and_no_other_may(tmp_path):
    syssim.compare(small(drops=2), vary=RECEIVERS, out=tmp_path, report=False)
    pieces = {path: path.stat().st_ino for path in tmp_path.glob("*/drops/*")}
    syssim.compare(small(drops=3), vary=RECEIVERS, out=tmp_path, report=False)
    assert len(pieces) == 4 and all(path.stat().st_ino == inode for path, inode in pieces.items())
    with pytest.raises(syssim.InputError, match="another comparison"):
        syssim.compare(small(seed=2), vary=RECEIVERS, out=tmp_path)
    with pytest.raises(syssim.InputError, match="holds a comparison"):
        syssim.load_results(tmp_path)


def test_a_metric_that_the_baseline_lacks_has_no_gain():
    table = syssim.compare(framed(drops=2), vary={"frames": [0, 3]}).table.set_index("metric")
    assert table.loc["sector_bps_per_hz", "verdict"] == "no interval"
