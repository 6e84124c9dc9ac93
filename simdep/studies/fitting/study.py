"""From field records to ranked distributions, and to the keys of a component."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from simdep.engine.interface import Floats
from simdep.estimate.options import read_options
from simdep.formats.tables.dates import ORDERS
from simdep.formats.yaml.writer import keys_text
from simdep.model import quantities
from simdep.model.errors import ModelError, quoted, suggest, under
from simdep.model.expressions import TIME_UNITS
from simdep.studies.fitting import advice
from simdep.studies.fitting.candidates import DISTRIBUTIONS, RECURRENT, Candidates, known_shape
from simdep.studies.fitting.components import Choice, mode_name
from simdep.studies.fitting.histories import Histories, expected_failures
from simdep.studies.fitting.logbook import Logbook, Reading
from simdep.studies.fitting.positions import positions
from simdep.studies.fitting.reading import read_records
from simdep.studies.fitting.records import Records
from simdep.studies.fitting.result import Fit, Fitted
from simdep.studies.fitting.wear_out import judge_wear_out

_CURVE_POINTS = 101
_SHAPE = quantities.Domain("a shape from 0.05 to 100", low=0.05, high=100)


@dataclass(frozen=True)
class _Wanted:
    unit: str
    confidence: float
    recurrent: bool
    dist: str | None


def fit(
    data: Any,
    *,
    failed: Iterable[Any] | None = None,
    time_unit: str = "h",
    confidence: float | str = 0.95,
    recurrent: bool = False,
    shape: float | str | Mapping[str, float | str] | None = None,
    dist: str | None = None,
    date_order: str | None = None,
    as_of: object = None,
) -> Fit:
    """Fit life distributions to field records by maximum likelihood, and rank them.

    `data` is the path of a table, a frame, or a list of times with `failed` saying which ended in
    a failure. Times with no unit of their own are in `time_unit`, and so are the results. With
    `recurrent`, the rows of a unit are one machine's history. `shape` gives that of a Weibull
    life, for all modes or by mode, and `dist` names the fit for the model in place of the best.
    `date_order` is "dmy", "mdy" or "ymd", and `as_of` the date for units that have no end.
    """
    level = read_options(confidence=confidence).confidence
    unit = _word("time_unit", time_unit, quantities.Choice(TIME_UNITS))
    order = date_order and _word("date_order", date_order, quantities.Choice.of(*ORDERS))
    wanted = _Wanted(unit, level, recurrent, _read_dist(dist, recurrent, shape))
    book = read_records(data, failed, Reading(unit, recurrent, order, as_of))
    shapes = _read_shapes(shape, book.mode_names)
    whole = _fit(book, None, shapes.get(None), wanted)
    modes = {mode: _fit(book, mode, shapes.get(mode), wanted) for mode in book.mode_names}
    if not modes:
        return replace(whole, warnings=(*book.warnings, *whole.warnings))
    parts = {
        mode_name(m): part for m, each in modes.items() for part in each._choice.parts.values()
    }
    # Lives that follow repairs of one unit were each counted from new, in every mode.
    renews = "unit" if book.repaired_units and not recurrent else "mode"
    choice = Choice(parts if len(parts) == len(modes) else {}, unit, renews)
    warnings = [f"{mode}: {warning}" for mode, each in modes.items() for warning in each.warnings]
    return replace(
        whole,
        modes=modes,
        chosen=None,
        component=choice.component,
        lines=keys_text(choice.component),
        warnings=(*book.warnings, *warnings),
        _choice=choice,
    )


def _word(option: str, given: str, choice: quantities.Choice) -> str:
    with under(option):
        return quantities.Values({}, "h").word(given, choice)


def _read_dist(given: str | None, recurrent: bool, shape: object) -> str | None:
    if given is None:
        return None
    name = _word("dist", given, quantities.Choice.of(*DISTRIBUTIONS, *RECURRENT))
    if name in RECURRENT and not recurrent:
        raise ModelError(f'"{name}" is a model of repair. Add --recurrent.', "dist")
    if shape is not None and name not in ("weibull", *RECURRENT):
        raise ModelError(f'is that of a Weibull life, so it does not go with "{name}".', "shape")
    return name


def _read_shapes(given: object, modes: list[str]) -> dict[str | None, float]:
    """Give the shape of each mode that has one; under None, that of the whole."""
    if given is None:
        return {}
    by_mode = given if isinstance(given, Mapping) else dict.fromkeys([None, *modes], given)
    names: dict[str, str | None] = {mode.casefold(): mode for mode in modes}
    shapes = {}
    with under("shape"):
        for mode, shape in by_mode.items():
            if mode is not None and str(mode).casefold() not in names:
                hint = suggest(str(mode), modes) if modes else "Give the shape alone."
                raise ModelError(f"no failure has the mode {quoted(mode)}. {hint}")
            value = quantities.Values({}, "h").exact(quantities.tidy(shape), _SHAPE)
            shapes[None if mode is None else names[str(mode).casefold()]] = float(value)
    return shapes


def _fit(book: Logbook, mode: str | None, shape: float | None, wanted: _Wanted) -> Fit:
    level, unit, found = wanted.confidence, wanted.unit, Candidates(wanted.unit, wanted.confidence)
    histories = book.histories(mode) if wanted.recurrent else None
    records = histories.runs(1.0, 1) if histories else book.lives(mode)
    found.add_lives(records, shape)
    if histories:
        found.add_repairs(histories, shape)
    lives, repairs = found.ranked(DISTRIBUTIONS), found.ranked(RECURRENT)
    # Of a machine that was taken over, the first run is no whole life.
    is_partial = histories and repairs and not histories.from_new
    ranking = repairs if is_partial else found.ranked((*DISTRIBUTIONS, *RECURRENT))
    usable = [name for name in (wanted.dist, *ranking) if name in ranking and ranking[name].life]
    chosen, best = next(iter(usable), None), next(iter(lives), None)
    choice = Choice({"": found.likelihoods[chosen]} if chosen else {}, unit)
    points, stray = positions(records, found.likelihoods[best].hazard if best else None)
    tables = {"points": points, "curves": _curves(records, found, lives)}
    tables |= _growth(histories, found, repairs) if histories else {}
    result = Fit(
        distributions=lives,
        best=best,
        wear_out=judge_wear_out(records, level),
        mttf=known_shape(records, 1, level, unit),
        failures=records.failures,
        running=records.running.count,
        total_time=records.total_time,
        time_unit=unit,
        confidence=level,
        warnings=(),
        left_out=found.left_out,
        modes={},
        recurrent=repairs,
        trend=histories.trend(level) if histories else None,
        chosen=chosen,
        component=choice.component,
        lines=keys_text(choice.component),
        _ranking=ranking,
        _choice=choice,
        _tables={name: {k: v.tolist() for k, v in table.items()} for name, table in tables.items()},
        _running_ages=tuple(records.running.at.tolist()),
    )
    return replace(
        result, warnings=tuple(advice.cautions(result, records, stray, shape, wanted.dist))
    )


def _curves(records: Records, found: Candidates, names: Iterable[str]) -> dict[str, Floats]:
    times = np.geomspace(records.first_failure / 2, 2 * records.longest, _CURVE_POINTS)
    return {"time": times} | {n: -np.expm1(-found.likelihoods[n].hazard(times)) for n in names}


def _growth(
    histories: Histories, found: Candidates, fits: Mapping[str, Fitted]
) -> dict[str, dict[str, Floats]]:
    """Give the mean failures of a machine by each age: as recorded, and as each model expects."""
    recorded = histories.mean_cumulative(found.confidence)
    times = np.linspace(histories.starts.min(), histories.ends.max(), _CURVE_POINTS)
    most = 100 + 10 * math.ceil(recorded["failures"].max(initial=0))
    curves = {"time": times}
    for name in fits:
        likelihood = found.likelihoods[name]
        expected = expected_failures(times, likelihood.keys(likelihood.best), most)
        curves[name] = expected - expected[0]
    return {"mcf": recorded, "mcf_curves": curves}
