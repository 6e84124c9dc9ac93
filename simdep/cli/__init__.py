"""The `simdep` command. To add a command, give it a module and list it in `_COMMANDS`.

Commands import what they need when they are called, so that `--help` is quick.
"""

import io
import sys
from collections.abc import Sequence
from typing import Annotated

import typer

import simdep
from simdep.cli import (
    audit,
    check,
    compare,
    convert,
    draw,
    fit,
    new,
    optimise,
    report,
    run,
    schema,
    sensitivity,
    solve,
    structure,
    sweep,
    trace,
    validate,
)
from simdep.cli.common import Status

_COMMANDS = (
    new.new,
    check.check,
    run.run,
    solve.solve,
    validate.validate,
    report.report,
    audit.audit,
    sweep.sweep,
    compare.compare,
    optimise.optimise,
    sensitivity.sensitivity,
    fit.fit,
    trace.trace,
    draw.draw,
    structure.cutsets,
    structure.importance,
    structure.export,
    convert.convert,
    schema.schema,
)

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in _COMMANDS:
    app.command()(command)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"simdep {simdep.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    _version: Annotated[
        bool, typer.Option("--version", help="Show the version.", callback=_show_version)
    ] = False,
) -> None:
    """Simulate the dependability of a system, and check the answer against exact mathematics."""


def main(arguments: Sequence[str] | None = None) -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a code page may lack the letters of a name
            stream.reconfigure(errors="backslashreplace")
    try:
        app(arguments, prog_name="simdep")
    except ValueError as error:
        if not isinstance(error, simdep.ModelError):
            raise
        print(error, file=sys.stderr)
        sys.exit(Status.BAD_INPUT)
    except simdep.NoExactMethod as refusal:
        print(refusal, file=sys.stderr)
        sys.exit(Status.NO_EXACT_METHOD)
