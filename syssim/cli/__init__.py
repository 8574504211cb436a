"""Arguments in, one library call, progress and tables out.

Every command imports the library within its body, so that `--help` answers at once.
"""

import atexit
import gc
import sys
from collections.abc import Callable, Sequence
from typing import Annotated

import typer

from syssim.cli import folders, scenarios, studies
from syssim.cli.calibration import calibrate
from syssim.cli.channel import channel
from syssim.cli.failures import guarded

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
_COMMANDS: tuple[Callable[..., None], ...] = (
    studies.run,
    studies.compare,
    scenarios.scenarios,
    scenarios.check,
    folders.report,
    folders.export,
    folders.explain,
    channel,
    calibrate,
)
for command in _COMMANDS:
    app.command()(guarded(command))


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        typer.echo(f"syssim {version('syssim')}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", help="Print the version.", callback=_print_version, is_eager=True)
    ] = False,
) -> None:
    """A system-level multi-cell drop simulator. Start with: syssim run urban-macro"""


def main(arguments: Sequence[str] | None = None) -> None:
    """The `syssim` command. It exits with 0 when done, 2 on bad input and 1 on anything else."""
    words = list(sys.argv[1:] if arguments is None else arguments)
    for stream in sys.stdout, sys.stderr:
        if hasattr(stream, "reconfigure"):  # a character that the terminal lacks must not end a run
            stream.reconfigure(errors="backslashreplace")
    gc.set_threshold(50_000)  # importing the libraries makes many objects and no garbage
    atexit.register(gc.freeze)  # or Python searches all the libraries for garbage as it exits
    app(words, prog_name="syssim", obj=words)
