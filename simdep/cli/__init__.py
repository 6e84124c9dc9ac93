"""The `simdep` command. To add a command, give it a module and list it in `_COMMANDS`.

Commands import what they need when they are called, so that `--help` is quick.
"""

import sys
from collections.abc import Callable, Sequence
from functools import wraps
from typing import Annotated, Any, NoReturn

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
    signals,
    sil,
    solve,
    spares,
    streams,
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
    spares.spares,
    sensitivity.sensitivity,
    fit.fit,
    sil.sil,
    trace.trace,
    draw.draw,
    structure.cutsets,
    structure.importance,
    structure.export,
    convert.convert,
    schema.schema,
)

_NO_MEMORY = "There is not enough memory. Try fewer --jobs, a shorter horizon or a smaller model."

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _plainly(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command a message and a status for each way in which it may be cut short."""

    @wraps(command)
    def attempt(**options: Any) -> None:
        try:
            return command(**options)
        except KeyboardInterrupt:
            message, status = "Interrupted.", Status.INTERRUPTED
        except MemoryError:
            message, status = _NO_MEMORY, Status.BAD_INPUT
        except OSError as error:
            message, status = f"The operating system reports: {error}.", Status.BAD_INPUT
        except simdep.ModelError as error:
            message, status = str(error), Status.BAD_INPUT
        except simdep.NoExactMethod as refusal:
            message, status = str(refusal), Status.NO_EXACT_METHOD
        _fail(message, status)

    return attempt


def _fail(message: str, status: Status) -> NoReturn:
    from simdep.model.text import without_controls

    print(without_controls(message), file=sys.stderr)
    sys.exit(status)


for command in _COMMANDS:
    app.command()(_plainly(command))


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
    with signals.as_interruptions(), streams.guarded():
        try:
            app(arguments, prog_name="simdep")
        except ValueError as error:  # from the check of an option
            if not isinstance(error, simdep.ModelError):
                raise
            _fail(str(error), Status.BAD_INPUT)
