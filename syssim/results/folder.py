"""Who may write to a results folder, and how, so that nothing in it is ever lost or half written."""

import errno
import itertools
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from syssim.common.errors import InputError
from syssim.results.manifest import MANIFEST, Manifest, NewerFormatError, read_manifest
from syssim.results.pieces import PIECES, sound_label

LOCK = ".lock"
STAGE = ".syssim-partial"
"""Files are written here, and moved into place when they are whole."""
NOT_CONTENT = {LOCK, STAGE, ".DS_Store", "Thumbs.db"}
UNUSABLE_PATH = {errno.EACCES, errno.EPERM, errno.EROFS, errno.ENOTDIR, errno.EEXIST, errno.ENAMETOOLONG}

Explainer = Callable[[Path, Manifest], str]
"""Says how the results in a folder differ from those that are to be written."""


def _refusal(folder: Path, fingerprint: str, explain: Explainer | None = None) -> str | None:
    """Why results with this fingerprint may not go into the folder."""
    if not folder.exists():
        return None
    if not folder.is_dir():
        return f"{folder} is a file, not a folder"
    if all(entry.name in NOT_CONTENT for entry in folder.iterdir()):
        return None
    try:
        held = read_manifest(folder)
    except NewerFormatError as error:
        return str(error)
    except InputError:  # a lost manifest loses nothing: the pieces also say whose they are
        label = next(filter(None, map(sound_label, (folder / PIECES).glob("*.zip"))), None)
        if label and label.fingerprint == fingerprint:
            return None
        return f"{folder} holds other files, which are never overwritten. Choose an empty or new folder"
    if held.fingerprint == fingerprint:
        return None
    what = "another scenario's results" if held.kind == "run" else "another comparison"
    detail = explain(folder, held) if explain and held.kind == "run" else ""
    return f"{folder} holds {what}{detail}. Nothing is overwritten: choose another folder, or delete this one"


def free_folder(stem: Path, fingerprint: str) -> Path:
    """Among STEM, STEM-2, STEM-3 and so on, the folder with these results, or else the first unused one."""
    for folder in sorted(stem.parent.iterdir()) if stem.parent.is_dir() else ():
        number = folder.name.removeprefix(f"{stem.name}-")
        in_series = folder == stem or (number != folder.name and number.isdigit())
        if in_series and (folder / MANIFEST).exists() and not _refusal(folder, fingerprint):
            return folder
    series = (stem.with_name(f"{stem.name}-{number}") for number in itertools.count(2))
    return next(folder for folder in itertools.chain([stem], series) if not _refusal(folder, fingerprint))


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Be the only writer. The system frees the lock when its process ends, however that happens."""
    try:
        held = FileLock(folder / LOCK).acquire(timeout=0)
    except Timeout:
        raise InputError(f"another run is writing to {folder}: wait for it, or choose another folder") from None
    with held:
        yield


@contextmanager
def claimed(folder: Path, manifest: Manifest, explain: Explainer | None = None) -> Iterator[None]:
    """Hold a folder that is new, empty or has these same results. Any other is refused untouched."""

    def check() -> None:
        if reason := _refusal(folder, manifest.fingerprint, explain):
            raise InputError(reason)

    if (name := str(folder.resolve())) != name.encode(errors="replace").decode():  # Arrow could not open it
        raise InputError(f"cannot write to {name}: that path is not UTF-8. Choose another folder")
    try:
        check()
        folder.mkdir(parents=True, exist_ok=True)
        (folder / LOCK).touch()
    except OSError as error:
        if error.errno in UNUSABLE_PATH:
            raise InputError(f"cannot write to {folder}: {error.strerror}") from error
        raise
    with locked(folder):
        check()  # another run may have come and gone meanwhile
        shutil.rmtree(folder / STAGE, ignore_errors=True)
        (folder / STAGE).mkdir(exist_ok=True)
        try:
            if not (folder / MANIFEST).exists():
                _write_manifest(folder, manifest.model_copy(update={"complete": False}))
            yield
        finally:
            shutil.rmtree(folder / STAGE, ignore_errors=True)


def _write_manifest(folder: Path, manifest: Manifest) -> None:
    staged = folder / STAGE / MANIFEST
    staged.write_text(manifest.model_dump_json(indent=2) + "\n", encoding="utf-8")
    staged.replace(folder / MANIFEST)


def new_stage(folder: Path) -> Path:
    """An empty place in a claimed folder, for files that `publish` then moves into it together."""
    stage = folder / STAGE / "files"
    stage.mkdir()
    return stage


def publish(folder: Path, stage: Path, manifest: Manifest) -> None:
    """Move the staged files into place. Until the last has moved, the folder says that it is unfinished."""
    _write_manifest(folder, manifest.model_copy(update={"complete": False}))
    for path in [path for path in stage.rglob("*") if path.is_file()]:
        target = folder / path.relative_to(stage)
        target.parent.mkdir(parents=True, exist_ok=True)
        path.replace(target)
    _write_manifest(folder, manifest)
    shutil.rmtree(stage)
