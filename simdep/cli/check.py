"""`simdep check`."""

import sys
from collections.abc import Sized
from typing import TYPE_CHECKING

import typer

import simdep
from simdep.cli import common, sil

if TYPE_CHECKING:
    from simdep.model import Model, ModelError


def check(
    file: common.ModelFile,
    horizon: common.Horizon = None,
    settings: common.Settings = None,
    as_json: common.Json = False,
) -> None:
    """Report all of a model's errors, and warn of likely mistakes."""
    from simdep.formats.safety import IsSafetyFunction
    from simdep.model.text import one_line

    model = None
    errors: list[str] = []
    warnings: tuple[str, ...] = ()
    try:
        model = common.load(file, settings, horizon)
        warnings = simdep.check(model)
    except IsSafetyFunction:
        try:
            warnings = sil.check(file, settings, horizon)
        except simdep.ModelError as error:
            errors = [str(problem) for problem in error.problems]
    except simdep.ModelError as first:
        errors = [str(problem) for problem in _all_errors(file, settings, model, first).problems]
    if as_json:
        common.print_json({"format": 1, "errors": errors, "warnings": warnings})
    elif errors:
        print(*map(one_line, errors), f"{_counted(errors, 'error')}.", sep="\n", file=sys.stderr)
    else:
        notes = (f"Warning: {one_line(warning)}" for warning in warnings)
        print(*notes, f"{file}: no errors, {_counted(warnings, 'warning')}.", sep="\n")
    if errors:
        raise typer.Exit(common.Status.BAD_INPUT)


def _all_errors(
    file: str, settings: list[str] | None, model: "Model | None", first: "ModelError"
) -> "ModelError":
    from simdep.formats.draft import Draft
    from simdep.formats.reading import read_draft
    from simdep.model.base import plain
    from simdep.model.document import source_of
    from simdep.plan.diagnosis import all_errors

    if model is not None:
        return all_errors(Draft(plain(model), source_of(model)))
    if not any(problem.file for problem in first.problems):  # the fault is in an option
        return first
    try:
        return all_errors(read_draft(file, common.parameters_of(settings)))
    except simdep.ModelError:  # the file is beyond reading
        return first


def _counted(things: Sized, noun: str) -> str:
    return f"{len(things) or 'no'} {noun}{'s' * (len(things) != 1)}"
