"""Small results for the report's tests, each made once."""

import warnings
from dataclasses import replace
from functools import cache

import syssim

SMALL = {"layout.rings": 0, "users.per_sector": 4, "drops": 3, "frames": 12, "warmup_frames": 2}


def scenario(**overrides):
    """A double underscore in a keyword is a dot in the key."""
    return syssim.load_scenario("urban-macro", SMALL | {k.replace("__", "."): v for k, v in overrides.items()})


def quietly(function, *arguments, **keywords):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", syssim.ModelWarning)
        return function(*arguments, workers=1, **keywords)


@cache
def results(**overrides):
    return quietly(syssim.run, scenario(**overrides))


def with_users(**columns):
    """The small run with some of its 36 users' columns replaced."""
    return replace(results(), users=results().users.assign(**columns))


def by_name(plots):
    return {plot.name: plot for plot in plots}


def legend_texts(figure):
    return [text.get_text() for legend in figure.legends for text in legend.get_texts()]
