"""The record of the numerical solver's error bounds, wherever the truth is known."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any

import yaml

from analytic.ages import Work
from simdep import Model
from simdep.api import prepare
from simdep.exact.answer import Answer
from simdep.exact.numerical.refining import refined, relative_error
from simdep.exact.numerical.solver import Resolution
from simdep.exact.solver import WholeChain, answers
from simdep.plan.definitions import Span
from simdep.plan.laws import Family, Law
from simdep.plan.measures import Measure
from simdep.plan.tables import Plan
from validation.comparison import simulation
from validation.tables import Line

HEADINGS = ("Model", "Truth", "Values", "Declined", "Largest bound", "Largest error", "Over bound")
MEASURES = (
    "unavailability",
    "failures",
    "cost",
    "unreliability",
    "mttf",
    "steady_unavailability",
    "steady_failure_rate",
)
SECONDS = 8.0
PRECISION = 0.005
CONFIDENCE = 1 - 1e-5
_EXACT_ERROR = 2e-6


@cache
def _catalogue() -> dict[str, Any]:
    found: dict[str, Any] = yaml.safe_load(Path(__file__).with_suffix(".yaml").read_text("utf-8"))
    return found


def checks(*, quick: bool) -> list[Callable[[], list[Line]]]:
    every: list[Callable[[], list[Line]]] = []
    for truth, check in (("solved", against_exact), ("simulated", against_simulation)):
        every += (partial(check, name) for name in _catalogue()[truth])
    return every[:1] if quick else every


def against_exact(name: str) -> list[Line]:
    plan, measures = _prepared(_catalogue()["solved"][name])
    exact = answers(plan, measures)
    truths = {m: found[0].value for m in measures if isinstance(found := exact[m.name], list)}
    tops = {
        measure: 1 - _EXACT_ERROR if measure.definition.share else math.inf for measure in truths
    }
    ranges = {m: (v, _EXACT_ERROR * v) for m, v in truths.items() if 0 < v < tops[m]}
    return [_line(name, "exact", _on_grid(_without_phases(plan), list(ranges)), ranges)]


def against_simulation(name: str) -> list[Line]:
    plan, measures = _prepared(_catalogue()["simulated"][name])
    values = _on_grid(plan, measures)
    # A simulation would take long to pin down what a probability near 1 lacks.
    values = {m: v for m, v in values.items() if not (v and m.definition.share and v.value > 0.85)}
    measures = [measure for measure, value in values.items() if value is not None]
    estimates = simulation(plan, measures, seed=1, precision=PRECISION).estimates(CONFIDENCE)
    ranges = {}
    for measure in measures:
        row, tick = estimates[measure.name], measure.in_time_unit(1.0, plan)
        doubt = max(row.high - row.estimate, row.estimate - row.low)
        ranges[measure] = row.estimate / tick, doubt / tick
    return [_line(name, "simulated", values, ranges)]


def _line(
    name: str,
    truth: str,
    values: dict[Measure, Answer | None],
    ranges: dict[Measure, tuple[float, float]],
) -> Line:
    """`ranges` has the truth of each measure, and how far that may itself be out."""
    bounds, errors, ratios = [0.0], [0.0], [0.0]
    for measure, found in values.items():
        if found is not None:
            true, doubt = ranges[measure]
            error = abs(found.value - true)
            bounds.append(relative_error(found, measure))
            errors.append(relative_error(replace(found, error=error), measure))
            ratios.append(error and error / (found.error + doubt))
    declined = sum(found is None for found in values.values())
    counts = str(len(values) - declined), str(declined)
    figures = f"{max(bounds):.3%}", f"{max(errors):.4%}", f"{max(ratios):.2f}"
    fault = "a bound does not hold" if max(ratios) > 1 else None
    return Line((name, truth, *counts, *figures), "no value" if len(bounds) == 1 else fault)


def _prepared(changes: dict[str, Any]) -> tuple[Plan, list[Measure]]:
    usual = _catalogue()["usual"]
    pump = usual["pump"] | changes.get("pump", {})
    keys: dict[str, Any] = {
        "horizon": "5000 h",
        "crews": {"shop": {"size": 1}},
        "stocks": changes.get("stocks", {}),
        "components": {"pump": {key: value for key, value in pump.items() if value is not None}},
        "blocks": {"pumps": changes.get("block", usual["block"])},
        "system": "pumps",
    }
    return prepare(Model(**keys), MEASURES)


def _on_grid(plan: Plan, measures: Sequence[Measure]) -> dict[Measure, Answer | None]:
    """Solve the whole model on a grid, with no help from the exact methods for its parts."""
    found: dict[Measure, Answer | None] = {}
    for span in Span:
        group = [measure for measure in measures if measure.definition.span is span]
        horizon = plan.horizon if span is Span.MISSION and plan.horizon else math.inf
        resolution = Resolution(Work(SECONDS), horizon)
        outcomes = refined(WholeChain(plan, resolution).answer, group, resolution)
        found |= {
            m: o if isinstance(o, Answer) else None for m, o in zip(group, outcomes, strict=True)
        }
    return found


def _without_phases(plan: Plan) -> Plan:
    """Move each Erlang life's shape by a billionth, so that no Markov chain holds it."""

    def nudged(law: Law | None) -> Law | None:
        if law is None or law.family is not Family.GAMMA:
            return law
        return replace(law, parameters=(law.parameters[0] + 1e-9, law.parameters[1]))

    units = (
        replace(unit, modes=tuple(replace(mode, life=nudged(mode.life)) for mode in unit.modes))
        for unit in plan.units
    )
    return replace(plan, units=tuple(units))
