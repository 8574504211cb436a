"""The outcome of a comparison."""

from dataclasses import dataclass

import pandas as pd

from syssim.results.tables import Results


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """Proposals on the same drops, each against the first."""

    results: dict[str, Results]
    """By label; the first is the baseline."""
    table: pd.DataFrame
    """comparison.csv: `results.gains.COLUMNS`. A verdict is baseline, better, worse, not resolved or no interval."""
    varied: dict[str, list[object]]
    """For each key that was varied on purpose, its value in each proposal, in the order of `results`."""
    differences: dict[str, list[object]]
    """Likewise for each key outside `proposal:` that differs, varied or not."""
    command: str
    warnings: tuple[str, ...] = ()
    """About the comparison itself; each run's own are in its manifest."""
