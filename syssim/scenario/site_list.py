"""Site lists: a row is a site, or one sector of a site."""

import csv
import math
import os
import re
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from syssim.common.arrays import FloatArray
from syssim.common.errors import InputError
from syssim.network.antenna import SectorPattern
from syssim.network.geodesy import LocalPlane
from syssim.network.layout import Layout
from syssim.network.measured_pattern import MeasuredPattern
from syssim.scenario import limits
from syssim.scenario.grids import Cell
from syssim.scenario.input_file import InputFile, shown
from syssim.scenario.msi import write_msi
from syssim.scenario.numerals import DBM, DEGREES, METRES, Quantity, compact
from syssim.scenario.positions import PLACE_COLUMNS, PLACE_NEEDS, looks_like_degrees, read_places
from syssim.scenario.schema import NameMap
from syssim.scenario.table import Column, Table, TableKind

_TILT = Quantity(-90, 90, DEGREES)
SITE = Column(
    "site",
    "siteid sitecode siteno sitenumber sitename enodebid enodeb enbid enb gnbid gnodeb bsid bs bts btsid "
    "stationid station standort id name",
)
SECTOR = Column("sector", "sectorid sectorname sectorno sectornumber cellid cell cellname transmitter sektor")
SECTORS = Column("sectors", "numberofsectors numsectors nsectors sectorcount", Quantity(1, 24))
AZIMUTH = Column(
    "azimuth",
    "az azi azim azimut antennaazimuth sectorazimuth bearing direction orientation heading",
    Quantity(-360, 360, DEGREES),
)
HEIGHT = Column(
    "height",
    "antennaheight antheight bsheight mastheight towerheight siteheight agl hgt ht hohe hauteur altura",
    Quantity(0.1, 1000, METRES),
)
TILT = Column(
    "tilt",
    "downtilt antennatilt mechanicaltilt mechanicaldowntilt mechtilt mechdowntilt "
    "mtilt tiltm tiltmech tiltmechanical mdowntilt mdt neigung",
    _TILT,
)
ELECTRICAL_TILT = Column(
    "electrical_tilt",
    "electricaldowntilt electilt elecdowntilt etilt tilte tiltelec tiltelectrical edowntilt edt ret",
    _TILT,
)
POWER = Column(
    "power",
    "txpower transmitpower transmissionpower maxpower bspower pwr txpwr ptx leistung",
    Quantity(-50, 100, DBM),
)
ANTENNA = Column(
    "antenna",
    "antennafile patternfile msifile antennapattern pattern msi antennamodel antennatype antennaname antenne",
)
COUNTED = Column("counted", "inner innersite statistics")
SITE_LIST = TableKind(
    (SITE, SECTOR, *PLACE_COLUMNS, SECTORS, AZIMUTH, HEIGHT, TILT, ELECTRICAL_TILT, POWER, ANTENNA, COUNTED),
    PLACE_NEEDS,
)

SAME_SITE_M = 50.0
"""How far apart the sectors of one site may stand, as on the corners of a roof."""
YES, NO = "yes y true 1 x ja wahr inner", "no n false 0 nein falsch outer"


class SectorRow(NamedTuple):
    """One row. NaN and '' stand for what it leaves to the scenario."""

    line: int
    site: str
    sector: str
    sectors: float
    azimuth_deg: float
    """Counter-clockwise from east."""
    omni: bool
    height_m: float
    tilt_deg: float
    electrical_tilt_deg: float
    power_dbm: float
    antenna: str
    counted: bool


@dataclass(frozen=True, eq=False)
class SiteList:
    """A file's rows, site by site in the order that sites first appear."""

    sites: list[list[SectorRow]]
    xy_m: FloatArray
    """[site, 2]"""
    plane: LocalPlane | None
    notes: tuple[str, ...]
    """What was read, but may not be what was meant."""


def _yes_or_no(cell: Cell) -> bool:
    word = compact(f"{cell:g}" if isinstance(cell, float) else cell)
    if word not in (*YES.split(), *NO.split(), ""):
        raise InputError(f"{shown(cell)} is not allowed. Allowed: yes or no")
    return word in YES.split()


def _rows(table: Table, north_deg: FloatArray) -> list[SectorRow]:
    omni = table.each(AZIMUTH, lambda cell: str(cell).lower() == "omni")
    compass_deg = table.each(AZIMUTH, lambda cell: 0 if str(cell).lower() == "omni" else table.number(AZIMUTH, cell))
    counts = table.numbers(SECTORS)
    if (broken := counts % 1 > 0).any():
        raise table.fault(int(broken.argmax()), f"{counts[broken][0]:g} is not a whole number", SECTORS)
    columns = (
        [row.line for row in table.rows],
        table.texts(SITE),
        table.texts(SECTOR),
        counts.tolist(),
        ((north_deg - compass_deg) % 360).tolist(),
        omni,
        *(table.numbers(column).tolist() for column in (HEIGHT, TILT, ELECTRICAL_TILT, POWER)),
        table.texts(ANTENNA),
        table.each(COUNTED, _yes_or_no) if COUNTED in table else [True] * len(table),
    )
    return [SectorRow._make(values) for values in zip(*columns, strict=True)]


@lru_cache(maxsize=4)
def read_site_list(file: InputFile, columns: NameMap, sheet: str | None) -> SiteList:
    """Rows belong to one site when they share its id or its position."""
    table = SITE_LIST.read(file, columns, sheet)
    places = read_places(table)
    notes = [*table.notes, *_gaps(table)]
    sites: list[list[SectorRow]] = []
    site_xy_m: list[list[float]] = []
    known: dict[object, int] = {}
    for row, xy_m in zip(_rows(table, places.north_deg), places.xy_m.tolist(), strict=True):
        place = round(xy_m[0], 3), round(xy_m[1], 3)
        site = known.setdefault(row.site or place, known.get(place, len(sites)))
        if site == len(sites):
            known[place] = site
            sites.append([])
            site_xy_m.append(xy_m)
        elif (apart_m := math.dist(xy_m, site_xy_m[site])) > SAME_SITE_M:
            raise file.fault(
                row.line,
                f"the site {shown(row.site)} is repeated {apart_m:,.0f} m from its place in line {sites[site][0].line}",
            )
        elif apart_m > 0.01:
            notes.append(f"{file.name}: sectors of a site stand apart; all are put where its first row is")
        sites[site].append(row)
    for rows in sites:
        notes += _check_repeats(file, rows)
    all_xy_m = np.array(site_xy_m)
    if len(sites) > 1 and np.ptp(all_xy_m, axis=0).max() < 1:
        hint = "; if x and y are degrees, call the columns longitude and latitude" * looks_like_degrees(all_xy_m)
        raise file.fault(sites[1][0].line, f"all sites lie within a metre of each other{hint}")
    if not any(row.counted for rows in sites for row in rows):
        raise file.fault(table.header.line, "no site is marked as counted, so there would be no statistics")
    return SiteList(sites, all_xy_m, places.plane, tuple(dict.fromkeys(notes)))


def _gaps(table: Table) -> list[str]:
    """A column that is filled only in part may have been meant as 'the same as above'."""
    notes = []
    for column in AZIMUTH, HEIGHT, TILT, POWER, ANTENNA:
        empty = [row.line for row, cell in zip(table.rows, table.cells(column), strict=True) if cell == ""]
        if 0 < len(empty) < len(table):
            notes.append(
                f"{table.file.name}: the {column.name} is empty in {len(empty)} of {len(table)} rows, first in line "
                f"{empty[0]}; those take the scenario's, not that of the row above"
            )
    return notes


def _check_repeats(file: InputFile, rows: list[SectorRow]) -> list[str]:
    """Refuse a site's repeated rows, and note sectors that point the same way."""
    if len(rows) > limits.SITE_SECTORS:
        raise file.fault(rows[0].line, f"this site has more than the limit of {limits.SITE_SECTORS} sectors")
    first: dict[object, SectorRow] = {}
    for row in rows if len(rows) > 1 else ():
        if math.isnan(row.azimuth_deg):
            other = rows[row is rows[0]]
            earlier, later = sorted((row.line, other.line))
            raise file.fault(
                later,
                f"the site of line {earlier} is repeated; remove one row, or give every sector an azimuth",
            )
        beam = f"{row.azimuth_deg:.2f} {row.height_m} {row.tilt_deg} {row.electrical_tilt_deg} {row.antenna}"
        for identity in beam, (row.site, row.sector or row.line):
            if (other := first.setdefault(identity, row)) is not row:
                raise file.fault(
                    row.line,
                    f"the sector of line {other.line} is repeated; keep one row for each, of one band",
                )
    if len({round(row.azimuth_deg, 2) for row in rows}) < len(rows):
        return [f"{file.name}: sectors of a site point the same way; they share one band, and interfere"]
    return []


def write_site_list(layout: Layout, path: str | os.PathLike[str]) -> None:
    """Write a layout as CSV, a row to a sector. Measured patterns go beside it, as MSI files that it names."""
    path = Path(path)
    antennas: dict[MeasuredPattern, str] = {}
    rows: list[list[object]] = []
    for sector, (site, pattern) in enumerate(zip(layout.sector_site, layout.sector_patterns, strict=True)):
        compass_deg: object = (90 - layout.sector_azimuth_deg[sector]) % 360
        tilt_deg, electrical_deg, antenna = 0.0, 0.0, ""
        if isinstance(pattern, MeasuredPattern):
            tilt_deg, level = pattern.mechanical_tilt_deg, replace(pattern, mechanical_tilt_deg=0.0)
            electrical_deg = pattern.peak_deg
            antenna = antennas.setdefault(level, f"{path.stem}-antenna-{len(antennas) + 1}.msi")
        elif isinstance(pattern, SectorPattern):
            electrical_deg = pattern.downtilt_deg  # so that it does not add to the same pattern as an MSI file
            compass_deg = "omni" if pattern.beamwidth_deg is None and compass_deg == 90 else compass_deg
        # The apostrophe keeps a spreadsheet from running an id as a formula; the reader takes it off.
        ids = [re.sub(r"^(?=[-=+@'])", "'", name) for name in (layout.site_ids[site], layout.sector_ids[sector])]
        radio = [layout.sector_height_m[sector], tilt_deg, electrical_deg, layout.sector_power_dbm[sector]]
        counted = "yes" if layout.site_counted[site] else "no"
        rows.append([*ids, *layout.site_xy_m[site], compass_deg, *radio, antenna, counted])
    with path.open("w", newline="", encoding="utf-8-sig" if not str(rows).isascii() else "utf-8") as stream:
        header = "site sector x_m y_m azimuth_deg height_m tilt_deg electrical_tilt_deg power_dbm antenna counted"
        csv.writer(stream).writerows([header.split(), *rows])
    for pattern, name in antennas.items():
        write_msi(pattern, path.with_name(name))
