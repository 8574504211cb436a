from functools import partial

import pytest

from tests.cli.commands import call


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Runs a command line, without the word syssim, in an empty folder."""
    monkeypatch.chdir(tmp_path)
    return partial(call, capsys=capsys)
