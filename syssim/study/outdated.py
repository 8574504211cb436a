"""A warning when new tables leave behind a report or an export of the old ones."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

TABLES = ("summary.csv", "comparison.csv")
MADE_FROM_TABLES = {
    "report.html": "report",
    "users.csv": "export --to csv",
    "results.mat": "export --to mat",
    "comparison.mat": "export --to mat",
}
"""A file that stands for each kind, and the command that makes it."""


def _tables(folder: Path) -> list[bytes]:
    return [(folder / name).read_bytes() for name in TABLES if (folder / name).is_file()]


def _written_ns(folder: Path) -> dict[str, int]:
    return {name: (folder / name).stat().st_mtime_ns for name in MADE_FROM_TABLES if (folder / name).is_file()}


@contextmanager
def noting_outdated_files(folder: Path | None) -> Iterator[None]:
    """Around the writing of a folder's tables and report. Nothing is deleted: the user may have edited it."""
    if folder is None:
        yield
        return
    tables, written_ns = _tables(folder), _written_ns(folder)
    yield
    if tables and _tables(folder) != tables:
        for name, _ in sorted(written_ns.items() & _written_ns(folder).items()):
            text = f"{folder / name} shows the earlier tables; `syssim {MADE_FROM_TABLES[name]}` makes it again"
            warnings.warn(text, stacklevel=1)
