import numpy as np
import pytest

import syssim
from syssim.results.manifest import read_manifest
from syssim.study.methodology import labelled, plan
from tests.studies import small


def test_inputs_that_differ_outside_the_proposal_are_refused_with_the_keys():
    inputs = {"a": small(), "b": small(seed=2, bs__power_dbm=40, proposal__receiver="mrc")}
    with pytest.raises(syssim.InputError, match="allow-differences") as refusal:
        syssim.compare(inputs)
    listed = [line.split(":")[0].strip() for line in str(refusal.value).splitlines()[1:-1]]
    assert listed == ["seed", "bs.power_dbm"]
    assert syssim.compare(inputs, allow_differences=True).differences == {
        "seed": [1, 2],
        "bs.power_dbm": [46, 40],
    }


def test_varying_one_key_does_not_excuse_another():
    with pytest.raises(syssim.InputError, match="seed: 1 in a, 2 in b"):
        plan({"a": small(), "b": small(seed=2)}, {"bs.power_dbm": [40, 46]}, {})


def test_keys_that_leave_the_world_alone_are_no_difference():
    other = small(description="mine", output__links=True, bs__power_dbm=46.0, proposal__ms_antennas=4)
    outcome = syssim.compare([small(), other])
    assert outcome.differences == {}
    assert len({each.manifest.methodology_fingerprint for each in outcome.results.values()}) == 1


def test_several_varied_keys_make_a_grid():
    grid = plan({"a": small()}, {"proposal.receiver": ["mrc", "mmse"], "users.speed_kmh": [3, 30]}, {})
    assert next(iter(grid.entries)) == "proposal.receiver=mrc, users.speed_kmh=3"
    found = [(each.scenario.proposal.receiver.name, each.scenario.users.speed_kmh) for each in grid.entries.values()]
    assert found == [("mrc", 3), ("mrc", 30), ("mmse", 3), ("mmse", 30)]
    assert found == list(zip(*grid.varied.values(), strict=True))


@pytest.mark.parametrize(
    ("vary", "overrides", "message"),
    [
        ({}, {}, "at least two"),
        ({"seed": "12"}, {}, "list of values"),
        ({"seed": [1, 1]}, {}, "twice"),
        ({"seed": [1, 2]}, {"seed": 3}, "both set and varied"),
        ({"drops": [2, 4]}, {}, "cannot be varied"),
        ({"proposal.reciever": ["mrc", "zf"]}, {}, "receiver"),
        ({"seed": range(500)}, {}, "at most 200"),
    ],
)
def test_a_senseless_grid_is_refused(vary, overrides, message):
    with pytest.raises(syssim.InputError, match=message):
        plan({"a": small()}, vary, overrides)


def test_finished_results_cannot_be_changed():
    done = syssim.run(small())
    for vary, overrides in ({"seed": [1, 2]}, {}), ({}, {"frames": 5}), ({}, {"drops": 9}):
        with pytest.raises(syssim.InputError, match="a holds"):
            plan({"a": done, "b": done}, vary, overrides)


def test_labels_tell_inputs_apart():
    assert list(labelled(["x/a.yaml", "b/scenario.yaml", "x/a.yaml"])) == ["a", "b", "a (3)"]
    assert list(labelled(["x/a.yaml", "y/a.yaml"])) == ["x/a.yaml", "y/a.yaml"]


@pytest.mark.parametrize(
    "vary", ["seed=1,2", {"seed": 3}, {"seed": {1, 2}}, {"seed": []}, {"proposal.scheduler": ["max-rate", object()]}]
)
def test_what_is_no_grid_of_plain_values_is_refused(vary):
    with pytest.raises(syssim.InputError, match="var"):
        syssim.compare(small(), vary=vary)


def test_numpy_values_are_varied_and_stored_as_plain_ones(tmp_path):
    vary = {"proposal.bs_antennas": np.array([2, 4])}
    outcome = syssim.compare(small(), vary=vary, out=tmp_path, workers=np.int64(1), report=False)
    assert list(outcome.results) == ["proposal.bs_antennas=2", "proposal.bs_antennas=4"]
    assert read_manifest(tmp_path).varied == {"proposal.bs_antennas": [2, 4]}


def test_no_proposal_is_lost_to_a_label_that_reads_like_another():
    with pytest.raises(syssim.InputError, match="read the same"):
        syssim.compare({1: small(), "1": small(), "other": small()})
