import warnings

import pytest

import syssim
from syssim.study import running
from tests.studies import small


def page(results, folder):
    (folder / "report.html").write_text(f"{results.scenario.drops} drops")


def test_a_page_and_an_export_of_fewer_drops_are_named_and_kept(tmp_path):
    running.run(small(drops=2), out=tmp_path, report=page)
    (tmp_path / "users.csv").write_text("mine")
    with warnings.catch_warnings(action="error"):
        running.run(small(drops=2), out=tmp_path)
    with pytest.warns(UserWarning, match="shows the earlier tables") as raised:
        running.run(small(drops=3), out=tmp_path)
    assert ["report.html" in str(each.message) for each in raised] == [True, False]
    with pytest.warns(UserWarning, match=r"users\.csv.*export --to csv") as raised:
        running.run(small(drops=4), out=tmp_path, report=page)
    assert len(raised) == 1 and (tmp_path / "users.csv").read_text() == "mine"


def test_the_same_holds_for_a_comparison_and_its_proposals(tmp_path):
    def compare(drops):
        syssim.compare(small(drops=drops), vary={"seed": [1, 2]}, out=tmp_path, report=False)

    compare(2)
    (tmp_path / "report.html").touch()
    (tmp_path / "2-seed-2" / "results.mat").touch()
    with pytest.warns(UserWarning, match="shows the earlier tables") as raised:
        compare(3)
    assert len(raised) == 2
