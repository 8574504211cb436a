"""The tables of a run."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from syssim.engine.tables import SINR_EDGES_DB, Columns, DropTables
from syssim.results.manifest import Manifest
from syssim.results.summary import summarise
from syssim.results.trace import TraceFile
from syssim.scenario.schema import Scenario


@dataclass(frozen=True, eq=False, repr=False)
class Results:
    """The outcome of a run. docs/results.md describes every column."""

    scenario: Scenario
    manifest: Manifest
    users: pd.DataFrame
    sectors: pd.DataFrame
    summary: pd.DataFrame
    sinr_counts: pd.DataFrame
    """Each drop's SINR histogram, without its empty bins."""
    links: pd.DataFrame | None = None
    _trace_file: TraceFile | None = None
    _plugin_files: Mapping[str, bytes] = field(default_factory=dict)

    @cached_property
    def sinr(self) -> pd.DataFrame:
        """The SINR CDFs, by the upper edge of each 0.1 dB bin. They are NaN if nothing was counted."""
        counts = _histograms(self.sinr_counts).cumsum(axis=1)
        with np.errstate(invalid="ignore"):
            cdf_all, cdf_scheduled = counts / counts[:, -1:]
        return pd.DataFrame({"sinr_db": SINR_EDGES_DB, "cdf_all": cdf_all, "cdf_scheduled": cdf_scheduled})

    @property
    def trace(self) -> pd.DataFrame | None:
        """The whole trace, read from disk at each use; None unless `output.trace` recorded something."""
        return self._trace_file.read(self.scenario.drops) if self._trace_file else None

    def __repr__(self) -> str:
        return f"Results of {self.scenario.drops} drop(s)\n{self.summary.to_string(index=False)}"

    def _first_drops(self, drops: int) -> Self:
        """The results as if only so many drops had been run."""
        if drops == self.scenario.drops:
            return self

        def head(table: pd.DataFrame) -> pd.DataFrame:
            return table[table["drop"] < drops]

        scenario = self.scenario.model_copy(update={"drops": drops})
        users, sectors = head(self.users), head(self.sectors)
        return replace(
            self,
            scenario=scenario,
            users=users,
            sectors=sectors,
            summary=summarise(scenario, users, sectors),
            sinr_counts=head(self.sinr_counts),
            links=None if self.links is None else head(self.links),
        )


def count_columns(tables: DropTables) -> Columns:
    """A drop's rows of the `sinr_counts` table."""
    used = np.flatnonzero(tables.sinr_counts_all + tables.sinr_counts_scheduled)
    return {
        "drop": np.full(len(used), tables.drop),
        "sinr_db": SINR_EDGES_DB[used],
        "count_all": tables.sinr_counts_all[used].astype(np.int64),
        "count_scheduled": tables.sinr_counts_scheduled[used].astype(np.int64),
    }


def _histograms(counts: pd.DataFrame) -> np.ndarray:
    """[all or scheduled, bin], from rows of the `sinr_counts` table."""
    place = np.searchsorted(SINR_EDGES_DB, counts["sinr_db"])
    sums = [np.bincount(place, counts[name], len(SINR_EDGES_DB)) for name in ("count_all", "count_scheduled")]
    return np.array(sums, np.int64)


def join(parts: Sequence[Columns]) -> pd.DataFrame:
    """One table from the same table of several drops."""
    columns = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    return pd.DataFrame(columns, copy=False)


def split(results: Results) -> Iterator[DropTables]:
    """The drops that the results were joined from."""

    def rows(table: pd.DataFrame, drop: int) -> pd.DataFrame:
        return table[table["drop"].to_numpy() == drop]

    def columns(table: pd.DataFrame, drop: int) -> Columns:
        return {str(name): column.to_numpy() for name, column in rows(table, drop).items()}

    for drop in range(results.scenario.drops):
        counts_all, counts_scheduled = _histograms(rows(results.sinr_counts, drop))
        yield DropTables(
            drop=drop,
            users=columns(results.users, drop),
            sectors=columns(results.sectors, drop),
            sinr_counts_all=counts_all,
            sinr_counts_scheduled=counts_scheduled,
            links=None if results.links is None else columns(results.links, drop),
            warnings=results.manifest.warnings,
        )
