"""What a results folder says about itself."""

import json
import platform
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ConfigDict, ValidationError

from syssim.common.errors import InputError

FORMAT_VERSION = 1
MANIFEST = "manifest.json"


class Manifest(BaseModel):
    """The contents of manifest.json, for a run or a comparison."""

    model_config = ConfigDict(frozen=True)

    format_version: int = FORMAT_VERSION
    kind: Literal["run", "comparison"] = "run"
    complete: bool = True
    """False until the tables are written."""
    fingerprint: str
    """Of all that decides a drop's tables. Only a run with the same one may write to the folder."""
    methodology_fingerprint: str = ""
    """Of the world alone: runs with the same one meet the same drops."""
    code_fingerprint: str = ""
    """Of syssim's own code and data."""
    plugins: dict[str, str] = {}
    """The fingerprint of each plug-in's code, by the scenario key that names it."""
    plugin_files: tuple[str, ...] = ()
    """Those of the files under plugins/ that --plugin must name. The rest are modules that they import."""
    versions: dict[str, str] = {}
    command: str = ""
    warnings: tuple[str, ...] = ()
    drop_warnings: tuple[str, ...] = ()
    """Those of the warnings that drops raised; the rest depend on how many drops there are."""
    checksums: dict[str, str] = {}
    """SHA-256, by file name."""

    # Of a comparison only.
    folders: dict[str, str] = {}
    """Each proposal's results folder, by label."""
    varied: dict[str, list[object]] = {}


@cache
def package_versions() -> dict[str, str]:
    """The versions that can move a result."""
    packages = {name: version(name) for name in ("syssim", "numpy", "scipy", "numba", "pandas")}
    return {**packages, "python": platform.python_version()}


class NewerFormatError(InputError):
    """The folder was written by a later syssim."""


def read_manifest(folder: Path) -> Manifest:
    """The manifest of a folder, or an InputError that says why there is none."""
    path = folder / MANIFEST
    if not path.is_file():
        cause = f"it has no {MANIFEST}" if folder.is_dir() else "there is no such folder"
        raise InputError(f"{folder} is not a results folder: {cause}")
    try:
        keys = json.loads(path.read_bytes())
        found = int(keys["format_version"])
        if found <= FORMAT_VERSION:
            return Manifest.model_validate(keys)
    except (ValidationError, ValueError, KeyError, TypeError, OverflowError, RecursionError) as error:
        raise InputError(f"{path} is damaged, or was not written by syssim") from error
    raise NewerFormatError(
        f"{folder} holds results in format {found}, from a newer syssim; this one reads formats up to "
        f"{FORMAT_VERSION}. Upgrade syssim to open them"
    )
