"""The picture of each study."""

from functools import singledispatch

from matplotlib.axes import Axes

from simdep.present.plots.canvas import shortened, with_unit
from simdep.present.plots.changes import Bar, draw_changes, draw_tornado
from simdep.present.plots.responses import BestDraws, Dot, Mark, draw_candidates, draw_sweep
from simdep.present.plots.spares import draw_spares
from simdep.present.words import BIAS
from simdep.studies.audit import ALL, Audit, size
from simdep.studies.compare import Differences
from simdep.studies.figures import Study
from simdep.studies.optimise.result import Candidate, Optimum
from simdep.studies.sensitivity import Sensitivity, ranked
from simdep.studies.spares.result import Spares
from simdep.studies.sweep import Sweep
from simdep.studies.variables import label


@singledispatch
def draw(study: Study, ax: Axes, measure: str | None) -> None:
    raise NotImplementedError(type(study))


@draw.register
def _audit(study: Audit, ax: Axes, measure: str | None) -> None:
    name = measure or next(iter(study.units))
    ordered = sorted(study.assumptions, key=lambda a: (a.name == ALL, -size(a.measures[name])))
    bars = [
        Bar(each.name, effect.change, effect.low, effect.high, verdict)
        for each in ordered
        for effect in [each.measures[name]]
        for verdict in [BIAS.get(effect.verdict, effect.verdict)]
    ]
    title, base = "What each assumption changes", study.baseline[name].estimate
    draw_changes(ax, title, (name, study.units[name]), base, bars, study.confidence)


@draw.register
def _differences(study: Differences, ax: Axes, measure: str | None) -> None:
    name = measure or next(iter(study.units))
    bars = [
        Bar(each.name, found.change, found.low, found.high, found.verdict)
        for each in study.alternatives
        for found in [each.measures[name]]
    ]
    title, base = f"Against {study.reference}", study.baseline[name].estimate
    draw_changes(ax, title, (name, study.units[name]), base, bars, study.confidence)


@draw.register
def _sweep(study: Sweep, ax: Axes, measure: str | None) -> None:
    name = measure or next(iter(study.units))
    dots = [
        Dot(point.parameters, figure.estimate, figure.low, figure.high)
        for point in study.points
        for figure in [point.measures[name]]
    ]
    draw_sweep(ax, dots, study.parameter_units, (name, study.units[name]), study.confidence)


@draw.register
def _sensitivity(study: Sensitivity, ax: Axes, measure: str | None) -> None:
    name = measure or next(iter(study.units))
    pairs = []
    for each in ranked(study.inputs, name):
        text, swing = f"{shortened(each.name)}\n{each._range}", each.measures[name]
        low, high = (Bar(text, c.change, c.low, c.high) for c in (swing.at_low, swing.at_high))
        pairs += [(low, high)] if swing.swing else []
    base = study.baseline[name].estimate
    draw_tornado(ax, (name, study.units[name]), base, pairs, study.confidence)


@draw.register
def _spares(study: Spares, ax: Axes, measure: str | None) -> None:
    draw_spares(ax, study, measure or study.measure)


@draw.register
def _optimum(study: Optimum, ax: Axes, measure: str | None) -> None:
    """Draw the front; without one, or for a named measure, that against a parameter."""

    joined, goal = study.front, study._goal
    if study._trade and study.front and measure is None and not study.uncertainty:
        x, y, title = study._trade.cost or f"${goal.objective}", study._trade.worth, "The front"
    else:
        units = study.parameter_units
        along = max(units, key=lambda name: len({c.parameters[name] for c in study.candidates}))
        x, y, title, joined = f"${along}", measure or goal.measures[0], "The settings tried", ()
    # The early figures of a search are rough, and would swamp those of the final.
    shown = [each for each in study.candidates if y in each.measures]
    shown = [each for each in shown if each.confirmed] if joined else shown
    x_unit = study.units[x] if x in study.units else study.parameter_units[x[1:]]
    draw_candidates(
        ax,
        title,
        (with_unit(x.removeprefix("$"), x_unit), with_unit(y, study.units[y])),
        [_mark(each, x, y) for each in shown],
        joined=[_mark(each, x, y) for each in joined],
        limits=[each.limit for each in goal.requirements if each.measure == y],
        uncertainty=_uncertainty_marks(study, x[1:], y),
    )


def _uncertainty_marks(study: Optimum, parameter: str, measure: str) -> BestDraws | None:
    span = study.uncertainty.parameters.get(parameter) if study.uncertainty else None
    if not (study.uncertainty and span) or span.low is None or span.high is None:
        return None
    bests = [(float(s[parameter]), m[measure]) for s, m in study.uncertainty._bests if measure in m]
    return BestDraws(bests, float(span.low), float(span.high), study.uncertainty.confidence)


def _mark(candidate: Candidate, x: str, y: str) -> Mark:
    """Place a candidate by two measures; `x` may also be a parameter, with its "$"."""

    figures = {name: (f.estimate, f.low, f.high) for name, f in candidate.measures.items()}
    across = figures.get(x) or (candidate.parameters[x[1:]], float("nan"), float("nan"))
    name = label(candidate._written) if candidate.verdict == "best" else ""
    return Mark(across, figures[y], candidate.verdict, name)
