"""Calling the command in this process."""

import shlex
from dataclasses import dataclass

import pytest

from syssim.cli import main
from tests.studies import FRAMES, SMALL, flags

TINY = shlex.join(flags(SMALL))
"""The flags of `small()`."""
FRAMED = shlex.join(flags(SMALL | FRAMES))


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    def row(self, first):
        """The words of the first printed line that starts with this one."""
        return next(words for words in map(str.split, self.out.splitlines()) if words[:1] == [first])


def call(line, capsys):
    with pytest.raises(SystemExit) as ended:
        main(shlex.split(line))
    return Outcome(ended.value.code, *capsys.readouterr())
