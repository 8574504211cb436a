"""Our figures drawn over the published ones, and the calibration's page."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from syssim.report.rendering import picture, write_page
from syssim.report.style import COLOURS, INK, Plot, add_legend, line_style, new_axes
from syssim.report.wording import decimals, number
from syssim.results.csv_text import write_csv
from syssim.results.manifest import package_versions
from syssim.study.calibration import Calibration
from syssim.study.calibration_checks import published

TABLE = "calibration.csv"
TITLES = {
    "case1": "3GPP TR 36.814 case 1",
    "spreads": "SCM delay and angle spreads",
    "correlation": "Link correlations",
    "sui": "SUI channels",
}
CURVES = {
    "coupling_gain_db": ("Coupling gain", "dB"),
    "geometry_db": ("Geometry", "dB"),
    "sinr_db": ("User SINR", "dB"),
    "user_bps_per_hz": ("User spectral efficiency", "bit/s/Hz"),
    "delay_spread_ns": ("Delay spread", "ns"),
    "bs_angle_spread_deg": ("BS angle spread", "degrees"),
    "ms_angle_spread_deg": ("MS angle spread", "degrees"),
}
PUBLISHED = {"marker": "o", "markersize": 5, "mfc": "none", "linestyle": "none", "zorder": 3}


def write_calibration(outcome: Calibration, folder: str | Path) -> Path:
    """Write calibration.csv, the plots and report.html, whose path is returned."""
    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    write_csv(outcome.table, folder / TABLE)
    sections = [
        {
            "title": title,
            "source": published()[check]["source"],
            "pictures": [picture(plot, folder) for plot in _plots(outcome, check, rows)],
            "rows": calibration_rows(rows),
        }
        for check, title in TITLES.items()
        if len(rows := outcome.table[outcome.table["check"] == check])
    ]
    judged = int(outcome.table["tolerance"].notna().sum())
    return write_page(
        "calibration.html",
        folder,
        title="Calibration against published figures",
        judged=judged,
        misses=len(outcome.misses),
        sections=sections,
        versions=package_versions(),
    )


def closest_calls(table: pd.DataFrame) -> pd.DataFrame:
    """For each case and quantity that has a tolerance, the row that uses most of it."""
    judged = table[table["tolerance"].notna()]
    used = (judged["error"].abs() / judged["tolerance"]).fillna(np.inf)
    return judged.loc[used.groupby([judged["check"], judged["case"], judged["quantity"]], sort=False).idxmax()]


def calibration_rows(table: pd.DataFrame) -> list[dict[str, str]]:
    """The closest calls in words: name, ours, published, error, tolerance and verdict."""
    return [_row(row) for _, row in closest_calls(table).iterrows()]


def _row(row: pd.Series) -> dict[str, str]:
    places = decimals(row["published"], "dB" if row["error_unit"] == "dB" else "")
    unit = {"%": "%", "dB": " dB", "": ""}[row["error_unit"]]
    return {
        "name": ", ".join(filter(None, [row["case"], row["quantity"], row["point"]])),
        "ours": number(row["ours"], places),
        "published": number(row["published"], places),
        "error": number(row["error"], {"%": 1, " dB": 2, "": 3}[unit], signed=True) + unit,
        "tolerance": f"{row['tolerance']:g}{unit}",
        "verdict": row["verdict"],
    }


def _plots(outcome: Calibration, check: str, rows: pd.DataFrame) -> Iterator[Plot]:
    if check == "correlation":
        yield _correlation_plot(rows)
    elif check == "sui":
        yield _sui_plot(rows)
    for quantity, points in rows[rows["percentile"].notna()].groupby("quantity", sort=False):
        yield _cdf_plot(outcome, str(quantity), points)


def _cdf_plot(outcome: Calibration, quantity: str, points: pd.DataFrame) -> Plot:
    title, unit = CURVES[quantity]
    figure, axes = new_axes(f"{title} ({unit})", "CDF (%)")
    handles, labels = [], []
    for index, (case, rows) in enumerate(points.groupby("case", sort=False)):
        ours = outcome.curves[str(case), quantity]
        handles += axes.plot(ours, np.arange(1, 100), lw=1.6, **line_style(index))
        axes.plot(rows["published"], rows["percentile"], color=COLOURS[index], **PUBLISHED)
        labels.append(f"syssim, {case}")
    handles += axes.plot([], [], color=INK, **PUBLISHED)
    axes.set_ylim(0, 100)
    add_legend(figure, handles, [*labels, "Published"])
    caption = "" if points["tolerance"].notna().any() else "Shown only: the sector and edge figures are judged."
    return Plot(f"calibration_{quantity.removesuffix('_db')}", title, caption, figure)


def _correlation_plot(rows: pd.DataFrame) -> Plot:
    figure, axes = new_axes("Real part", "Imaginary part")
    real, imaginary = (rows[rows["quantity"] == part] for part in ("real", "imaginary"))
    axes.plot(real["ours"], imaginary["ours"], "+", color=COLOURS[0], markersize=9)
    axes.plot(real["published"], imaginary["published"], color=INK, **PUBLISHED)
    axes.set(xlim=(-1, 1), ylim=(-1, 1))
    add_legend(figure, axes.lines, ["syssim", "Published"])
    caption = "Between neighbouring antennas, measured on generated coefficients."
    return Plot("calibration_correlation", "Antenna correlation", caption, figure)


def _sui_plot(rows: pd.DataFrame) -> Plot:
    figure, axes = new_axes("Published tap power (dB)", "Our tap power less the published (dB)")
    powers = rows[rows["quantity"] == "tap_power_db"]
    axes.plot(powers["published"], powers["error"], "+", color=COLOURS[0], markersize=7)
    for sign in (1, -1):
        axes.axhline(sign * powers["tolerance"].iloc[0], color=COLOURS[1], linestyle="--", lw=1.2)
    add_legend(figure, axes.lines[:2], ["A tap", "Tolerance"])
    caption = "The three taps of SUI-1 to SUI-6 with both antennas, measured on generated coefficients."
    return Plot("calibration_sui", "SUI tap powers", caption, figure)
