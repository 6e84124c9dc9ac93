"""The options, exit statuses and output that the commands share."""

import json
import re
from contextlib import suppress
from enum import IntEnum
from fractions import Fraction
from typing import TYPE_CHECKING, Annotated, Any

import typer

import simdep

if TYPE_CHECKING:
    from simdep.model import Model


class Status(IntEnum):
    DISAGREEMENT = 1
    BAD_INPUT = 2
    NO_EXACT_METHOD = 3
    INTERRUPTED = 130


def option(name: str, metavar: str, text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=text, show_default=False)


def whole_option(name: str, metavar: str, text: str, *, show_default: bool = False) -> Any:
    return typer.Option(name, metavar=metavar, help=text, show_default=show_default, parser=_whole)


def _whole(text: str | int) -> int:
    """Read a whole number, which may be written as in 1e6."""
    with suppress(ValueError):
        return int(text)
    if re.fullmatch(r"\d{1,15}(\.\d{1,15})?[eE]\+?\d{1,2}", str(text)):
        number = Fraction(text)
        if number.denominator == 1:
            return int(number)
    raise typer.BadParameter(f'needs a whole number, such as 20000 or 2e4, not "{text}".')


def out_option(text: str) -> Any:
    return typer.Option("--out", "-o", metavar="FILE", help=text, show_default=False)


ModelFile = Annotated[
    str,
    typer.Argument(
        metavar="MODEL",
        help="A YAML, JSON, Galileo (.dft), Open-PSA (.xml), PNPRO or PNML file, or an equipment "
        "list.",
    ),
]
Measures = Annotated[
    list[str] | None,
    option("--measure", "NAME", "A measure, such as mttf or pump.1:availability. Repeatable."),
]
Horizon = Annotated[str | None, option("--horizon", "T", "The length of the mission, such as 10y.")]
Settings = Annotated[
    list[str] | None, option("--set", "NAME=VALUE", "A value for a parameter. Repeatable.")
]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
CONFIDENCE = option("--confidence", "P", "Of the intervals. [default: 95%]")
Seed = Annotated[
    int | None, whole_option("--seed", "S", "Makes the run repeatable. [default: drawn]")
]
Engine = Annotated[
    str | None, option("--engine", "NAME", "auto, simpy or compiled. [default: auto]")
]


def load(file: str, settings: list[str] | None, horizon: str | None) -> "Model":
    return simdep.load(file, parameters=parameters_of(settings), horizon=horizon)


def parameters_of(settings: list[str] | None) -> dict[str, str]:
    parameters = {}
    for setting in settings or ():
        name, equals, value = (part.strip() for part in setting.partition("="))
        if not (name and equals and value):
            raise simdep.ModelError(f'needs NAME=VALUE, such as crew=2, not "{setting}".', "--set")
        if name in parameters:
            raise simdep.ModelError(f'"{name}" is given twice. Keep one.', "--set")
        parameters[name] = value
    return parameters


def print_json(document: dict[str, Any]) -> None:
    print(json.dumps(document, allow_nan=False))
