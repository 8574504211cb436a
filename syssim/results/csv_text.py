"""CSV files in which users' text stays text when a spreadsheet opens them."""

from pathlib import Path

import pandas as pd

FORMULA_STARTS = ("=", "+", "-", "@")


def as_text(cell: object) -> object:
    """The cell, with an apostrophe before text that a spreadsheet would take for a formula."""
    if isinstance(cell, str) and (cell.lstrip().startswith(FORMULA_STARTS) or cell.startswith(("\t", "\r"))):
        return f"'{cell}"
    return cell


def write_csv(frame: pd.DataFrame, path: str | Path, append: bool = False) -> None:
    """Write a table as UTF-8 without its index. With `append`, add its rows to the file."""
    safe = frame.copy(deep=False)
    for name, column in frame.items():
        if not pd.api.types.is_numeric_dtype(column):
            safe[name] = column.map(as_text)
    safe = safe.rename(columns=as_text)
    # With this line ending the writer quotes a cell that holds either of its characters.
    safe.to_csv(path, index=False, mode="a" if append else "w", header=not append, lineterminator="\r\n")
