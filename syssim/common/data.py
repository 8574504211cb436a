"""The package's own data files: the standards' tables, as they print them."""

from functools import cache
from importlib.resources import files
from typing import Any

import yaml


@cache
def read_table(path: str) -> dict[str, Any]:
    """The content of syssim/`path`.yaml. Callers share it, and leave it as it is."""
    text = files("syssim").joinpath(f"{path}.yaml").read_text("utf-8")
    loader = yaml.CSafeLoader if yaml.__with_libyaml__ else yaml.SafeLoader  # ten times as fast, at every start
    return dict(yaml.load(text, loader))
