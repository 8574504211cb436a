"""The table reader: finds the header among title rows, knows columns by their usual names, and reads cells."""

import difflib
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import NamedTuple, TypeVar

import numpy as np

from syssim.common.arrays import FloatArray
from syssim.common.errors import InputError
from syssim.scenario import limits
from syssim.scenario.grids import Cell, Grid, Row, grids
from syssim.scenario.input_file import InputFile, shown
from syssim.scenario.numerals import Quantity, compact, decimal_marks

Value = TypeVar("Value")

ASIDES = "agl|aboveground|wgs84|dd|dms|decimal|utm|true|compass|fromnorth|clockwise|n"
"""Words in a header that change nothing."""
TOTALS = ("total", "totals", "grandtotal", "sum", "summe", "gesamt", "average", "mean")


@dataclass(frozen=True, eq=False)
class Column:
    """A column that a reader looks for."""

    name: str
    """Its key in a column mapping, and its first synonym."""
    synonyms: str = ""
    """Other headers, `compact` and separated by spaces. Of several text columns the earliest here is taken."""
    quantity: Quantity | None = None
    """None for text."""

    @cached_property
    def headers(self) -> list[str]:
        return [compact(self.name), *self.synonyms.split()]

    @cached_property
    def pattern(self) -> re.Pattern[str]:
        """Matches a compact header, giving the synonym and the unit."""
        names = "|".join(self.headers)
        if self.quantity is None:
            return re.compile(f"({names})()")
        # E may follow a longitude; after a tilt it means electrical.
        asides = f"(?:{ASIDES}{'|e' * ('E' in self.quantity.hemispheres)}){{0,2}}"
        return re.compile(f"({names}){asides}(?:in(?=.))?({'|'.join(self.quantity.units)}|){asides}")

    def unit_in(self, header: str) -> str:
        """The last word of any header that is one of this column's units."""
        words = map(compact, reversed(re.findall(r"[^\W_]+|[°%]", header)))
        return next((word for word in words if self.quantity and word in self.quantity.units), "")


class Found(NamedTuple):
    place: int
    unit: str


@dataclass(frozen=True)
class Table:
    """The rows under a header."""

    file: InputFile
    header: Row
    rows: list[Row]
    found: Mapping[Column, Found]
    delimiter: str | None
    notes: tuple[str, ...]
    """Columns that are not read although they look as if they should be."""

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, column: Column) -> bool:
        return column in self.found

    def fault(self, row: int, cause: str, column: Column | None = None) -> InputError:
        """An error at one row, counted from 0 under the header."""
        if column is not None and column in self:
            cause = f"column {shown(self.header.cells[self.found[column].place])}: {cause}"
        return self.file.fault(self.rows[row].line, cause)

    def cells(self, column: Column) -> list[Cell]:
        """All empty if the table has no such column."""
        if column not in self:
            return [""] * len(self)
        place = self.found[column].place
        return [row.cells[place] if place < len(row.cells) else "" for row in self.rows]

    def texts(self, column: Column) -> list[str]:
        """Without the apostrophe that keeps a spreadsheet from taking text for a formula."""
        return [re.sub(r"^'(?=[-=+@'])", "", str(cell)) for cell in self.cells(column)]

    def each(self, column: Column, read: Callable[[Cell], Value]) -> list[Value]:
        """Every cell through a function, whose InputError is given its line and column."""
        known: dict[Cell, Value] = {}
        cells = self.cells(column)
        for row, cell in enumerate(cells):
            if cell not in known:
                try:
                    known[cell] = read(cell)
                except InputError as error:
                    raise self.fault(row, str(error), column) from None
        return [known[cell] for cell in cells]

    def number(self, column: Column, cell: Cell) -> float:
        """One cell in the column's own unit; NaN if it is empty."""
        assert column.quantity
        if cell in ("", "-"):
            return np.nan
        return column.quantity.read(cell, self.found[column].unit, self._decimal_mark)

    def numbers(self, column: Column, *, needed: bool = False) -> FloatArray:
        """[row], with NaN for an empty cell unless every row needs a value."""
        values = np.array(self.each(column, lambda cell: self.number(column, cell)))
        if needed and np.isnan(values).any():
            raise self.fault(int(np.isnan(values).argmax()), "the cell is empty, and every row needs it", column)
        return values

    @cached_property
    def _decimal_mark(self) -> str | None:
        """The one that the table's other numbers show. Without any, semicolons leave it open."""
        cells = {cell for column in self.found if column.quantity for cell in self.cells(column)}
        marks = decimal_marks(cell for cell in cells if isinstance(cell, str))
        if marks:
            return marks.pop() if len(marks) == 1 else None
        return None if self.delimiter == ";" or any("," in str(cell) for cell in cells) else "."


@dataclass(frozen=True)
class TableKind:
    """What one reader expects of a table."""

    columns: tuple[Column, ...]
    needs: tuple[tuple[Column, ...], ...]
    """The header is the first row that has every column of one of these sets."""
    most_rows: int = limits.TABLE_ROWS

    def read(self, file: InputFile, mapping: Mapping[str, str | None] | None = None, sheet: str | None = None) -> Table:
        """`mapping` gives a column's header by the column's name, or None to leave the column unread."""
        grid, header = self._find_header(file, mapping or {}, sheet)
        titles = [str(cell) for cell in header.cells]
        try:
            found = self._choose(titles, mapping or {})
        except InputError as error:
            raise file.fault(header.line, str(error)) from None
        body = (row for row in grid.rows if row.cells != header.cells and not _is_comment(row))
        rows = list(islice(body, self.most_rows + 2))
        if rows and (units := _units_row(rows[0], header, found)):
            found, rows = found | units, rows[1:]
        if len(rows) > self.most_rows:
            raise file.fault(None, f"the table is longer than the limit of {self.most_rows:,} rows")
        _check_rows(file, header, rows, grid.delimiter)
        return Table(file, header, rows, found, grid.delimiter, self._notes(file, titles, found, mapping or {}))

    def _find_header(self, file: InputFile, mapping: Mapping[str, str | None], sheet: str | None) -> tuple[Grid, Row]:
        ways = grids(file)
        sheets = [way.sheet for way in ways if way.sheet is not None]
        if sheets and sheet is not None:
            ways = [way for way in ways if str(way.sheet).lower() == sheet.lower()]
            if not ways:
                raise file.fault(None, f"there is no sheet {shown(sheet)}. Sheets: {', '.join(sheets)}")
        headers: list[tuple[Grid, Row]] = []
        faults: list[InputError] = []
        closest: tuple[int, Row | None] = (0, None)
        for way in ways:
            try:
                for row in islice(way.rows, limits.TITLE_ROWS + 1):
                    matches = self._matches([str(cell) for cell in row.cells], mapping)
                    if any(all(column in matches for column in needed) for needed in self.needs):
                        headers.append((way, row))
                        break
                    closest = max(
                        closest, (100 * len(matches) + min(len(row.cells), 99), row), key=lambda pair: pair[0]
                    )
            except InputError as fault:
                faults.append(fault)
        if not headers:
            raise faults[0] if faults else self._no_header(file, closest[1], mapping)
        if sheets and len(headers) > 1:
            names = " and ".join(shown(way.sheet) for way, _ in headers)
            raise file.fault(
                None, f"the sheets {names} each hold such a table; choose one with `sheet`, or keep only one"
            )
        return min(headers, key=lambda pair: (pair[1].line, -len(pair[1].cells)))

    def _no_header(self, file: InputFile, closest: Row | None, mapping: Mapping[str, str | None]) -> InputError:
        if closest is None:
            return file.fault(None, "the file is empty")
        wanted = ", or ".join(
            " and ".join(mapping.get(each.name) or each.name for each in needed) for needed in self.needs
        )
        return file.fault(
            closest.line,
            f"no header has the columns {wanted}; this line has {', '.join(map(shown, closest.cells[:12]))}. "
            "Rename the columns, or map them with `columns`",
        )

    def _matches(self, titles: Sequence[str], mapping: Mapping[str, str | None]) -> dict[Column, list[Found]]:
        """Each column's candidates in a row; of text columns, only those with the best synonym."""
        compacted = [compact(title[:200]) for title in titles]
        mapped = {compact(title) for title in mapping.values() if title}
        matches = {}
        for column in self.columns:
            ranked = []
            for place, title in enumerate(compacted):
                if column.name in mapping:
                    if title and title == compact(mapping[column.name] or ""):
                        ranked.append((0, Found(place, column.unit_in(titles[place]))))
                elif title not in mapped and (match := column.pattern.fullmatch(title)):
                    ranked.append((0 if column.quantity else column.headers.index(match[1]), Found(place, match[2])))
            if ranked:
                matches[column] = [found for rank, found in ranked if rank == min(ranked)[0]]
        return matches

    def _choose(self, titles: Sequence[str], mapping: Mapping[str, str | None]) -> dict[Column, Found]:
        matches = self._matches(titles, mapping)
        taken = {found.place for candidates in matches.values() for found in candidates}
        for column in self.columns:
            candidates = matches.get(column, [])
            if len(candidates) > 1:
                names = " and ".join(shown(titles[found.place]) for found in candidates[:3])
                raise InputError(
                    f"the columns {names} could each be the {column.name}; keep one, or choose with `columns`"
                )
            if not candidates and mapping.get(column.name):
                raise InputError(f"there is no column {shown(mapping[column.name])} for the {column.name}")
            if not candidates and column.quantity and column.name not in mapping:
                for place, title in enumerate(titles):
                    if place not in taken and compact(re.split(r"[(\[]", title)[0]) in column.headers:
                        units = ", ".join(column.quantity.units) or "none"
                        raise InputError(f"the column {shown(title)} has an unknown unit. Allowed: {units}")
        return {column: candidates[0] for column, candidates in matches.items()}

    def _notes(
        self,
        file: InputFile,
        titles: Sequence[str],
        found: Mapping[Column, Found],
        mapping: Mapping[str, str | None],
    ) -> tuple[str, ...]:
        taken = {each.place for each in found.values()}
        unread = [title for place, title in enumerate(titles) if place not in taken]
        return tuple(
            f"{file.name}: the column {shown(title)} is not read; if it is the {column.name}, rename or map it"
            for column in self.columns
            if column.quantity and column not in found and column.name not in mapping
            for title in unread
            if _resembles(title[:200], column, self.columns)
        )


def _check_rows(file: InputFile, header: Row, rows: list[Row], delimiter: str | None) -> None:
    if not rows:
        raise file.fault(header.line, "there are no rows under this header")
    if len(rows) > 1 and compact(str(label := next(cell for cell in rows[-1].cells if cell != ""))) in TOTALS:
        raise file.fault(rows[-1].line, f"{shown(label)} seems to sum up the rows above it; remove or rename it")
    for line, cells in rows if delimiter else ():
        if any(cells[len(header.cells) :]):
            raise file.fault(
                line,
                f"the row has {len(cells)} cells and the header {len(header.cells)}; "
                f"a value with {delimiter!r} in it must be quoted",
            )


def _resembles(title: str, column: Column, columns: Sequence[Column]) -> bool:
    words = [compact(title), *map(compact, re.findall(r"[^\W_]+", title))]
    words = [word for word in words if all(word != other.name for other in columns if other is not column)]
    names = [name for name in column.headers if len(name) > 3]
    # A slip of the pen leaves the first letter alone: height is no misspelt weight.
    close = (difflib.get_close_matches(word, [name for name in names if name[0] == word[:1]], 1, 0.8) for word in words)
    return column.headers[0] in words or any(close)


def _is_comment(row: Row) -> bool:
    """A rule of dashes, or a remark. An id may start with # too, but then numbers follow it."""
    if not any(str(cell).strip("-=_") for cell in row.cells):
        return True
    return str(row.cells[0]).startswith("#") and not any(
        re.fullmatch(r"[-+]?[0-9][0-9.,]*.{0,4}", str(cell)) for cell in row.cells[1:]
    )


def _units_row(row: Row, header: Row, found: Mapping[Column, Found]) -> dict[Column, Found]:
    """The units, if this row under the header holds those and no numbers."""
    units = {}
    for column, (place, _) in found.items():
        cell = row.cells[place] if place < len(row.cells) else ""
        if column.quantity and cell != header.cells[place] and (unit := compact(str(cell))):
            if unit not in column.quantity.units:
                return {}
            units[column] = Found(place, unit)
    return units
