import subprocess
import sys

import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

from syssim.report.style import Plot, add_legend, line_style, new_axes, save, wrapped
from tests.report.runs import legend_texts


def figure_with(labels):
    figure, axes = new_axes("x (m)", "y (dB)")
    add_legend(figure, [axes.plot([0, 1], **line_style(n))[0] for n in range(len(labels))], labels)
    return figure


@pytest.mark.filterwarnings("error")
def test_labels_are_drawn_letter_for_letter(tmp_path):
    labels = ["_mine", r"$\notacommand{$", "5$ to 6$", "Предложение", "a<b>&"]
    figure = figure_with(labels)
    assert save(Plot("plot", "", "", figure), tmp_path).startswith(b"\x89PNG")
    assert (tmp_path / "plot.pdf").read_bytes().startswith(b"%PDF")
    assert legend_texts(figure) == labels


@pytest.mark.filterwarnings("error")
def test_characters_without_a_font_stay_apart(tmp_path):
    figure = figure_with(["方案一", "方案二", "bell\a", "\udc80"])
    save(Plot("plot", "", "", figure), tmp_path)
    first, second, *rest = legend_texts(figure)
    assert first in ("方案一", "[65B9][6848][4E00]")
    assert second in ("方案二", "[65B9][6848][4E8C]")
    assert rest == ["bell[0007]", "[DC80]"]


@pytest.mark.parametrize(
    "labels",
    [
        ["W" * 400, "many words " * 30, "方案" * 60, "Щ" * 90, "‱" * 90],
        ["Ш" * 14, "Щ" * 14, "Ж" * 14],
        [f"users.speed_kmh={n}" for n in range(25)],
        ["MMSE", "MRC", "ZF", "A", "B", "C", "D"],
    ],
)
def test_the_legend_lies_inside_the_figure_and_under_the_axes(labels):
    figure = figure_with(labels)
    FigureCanvasAgg(figure).draw()
    box = figure.legends[0].get_window_extent()
    assert 0 <= box.x0 < box.x1 <= figure.bbox.x1
    assert 0 <= box.y0 < box.y1 <= figure.axes[0].xaxis.label.get_window_extent().y0


def test_a_very_long_label_keeps_both_ends():
    lines = wrapped("start " + "x " * 500 + "end", 20).split("\n")
    assert (len(lines), lines[0][:5], lines[-1][-3:]) == (4, "start", "end")


def test_28_curves_all_look_different():
    assert len({tuple(line_style(index).values()) for index in range(28)}) == 28


def test_drawing_is_repeatable_and_touches_no_global_state(tmp_path):
    script = """
import pathlib, sys, matplotlib
before = dict(dict.items(matplotlib.rcParams))  # reading the backend by its key would load pyplot
from syssim.report import style
made = []
for _ in range(2):
    style.save(style.Plot("p", "", "", style.new_axes("x", "y")[0]), pathlib.Path())
    made.append([pathlib.Path(name).read_bytes() for name in ("p.png", "p.pdf")])
print(made[0] == made[1], before == dict(dict.items(matplotlib.rcParams)), "matplotlib.pyplot" in sys.modules)
"""
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout.split() == ["True", "True", "False"], done.stderr
