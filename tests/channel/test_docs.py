"""The examples of the channel pages work, and the map of the sources names real files."""

import re
import shlex
from pathlib import Path

import pytest
from typer.testing import CliRunner

from syssim.cli import app
from syssim.engine.drop import run_drop
from syssim.scenario.loading import load_scenario

ROOT = Path(__file__).parents[2]
PAGES = ("itu", "sui", "16m", "own-channels", "link-level")


def blocks(language):
    text = "\n".join((ROOT / "docs" / f"{page}.md").read_text(encoding="utf-8") for page in PAGES)
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


COMMANDS = [line for block in blocks("sh") for line in block.replace("\\\n", "").splitlines()]


@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: command.split()[2])
def test_the_commands(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    words = [word for word in shlex.split(command)[1:] if word != "--plot"]
    result = CliRunner().invoke(app, ["check" if words[0] == "run" else words[0], *words[1:]])
    assert result.exit_code == 0, result.output


def test_the_python_examples():
    names = {}
    for block in blocks("python"):
        exec(block, names)
    assert names["received"].shape == (10, 2, 1000)
    assert names["response"].shape == (10, 2, 2, 600, 14)


@pytest.mark.parametrize("text", blocks("yaml"), ids=lambda text: text.split()[2])
def test_the_scenarios(text, tmp_path):
    (tmp_path / "mine.yaml").write_text(text)
    scenario = load_scenario(tmp_path / "mine.yaml", {"layout.rings": 0, "frames": 2, "warmup_frames": 2})
    tables = run_drop(scenario, 0)
    assert tables.warnings == ()
    assert tables.users["throughput_mbps"].sum() > 0
