"""What `plot()` draws, by the type of the result."""

from functools import singledispatch

from matplotlib.axes import Axes

from simdep.estimate import presenting
from simdep.estimate.result import Result
from simdep.estimate.tracing import Trace
from simdep.present.plots import agreement, canvas, rankings, results, solutions, studies
from simdep.present.plots.fits import draw_fit
from simdep.present.plots.safety import draw_pfd
from simdep.present.plots.timeline import draw_timeline
from simdep.present.words import trace_title
from simdep.studies.figures import Study
from simdep.studies.fitting.result import Fit
from simdep.studies.safety.result import SilVerification
from simdep.studies.solution import Solution
from simdep.studies.structure import CutSets, Importance
from simdep.studies.validation import Validation


@singledispatch
def pictures(result: object) -> presenting.Pictures:
    raise NotImplementedError(type(result))


@pictures.register
def _of_result(result: Result) -> presenting.Pictures:
    origin = result._origin
    return results.Pictures(result, None if not origin or origin.request.processes else origin.plan)


@pictures.register
def _of_solution(solution: Solution) -> presenting.Pictures:
    return solutions.Pictures(solution._plan)


@singledispatch
def plot(result: object, ax: Axes | None, **choices: object) -> Axes:
    raise NotImplementedError(type(result))


@plot.register
def _validation(found: Validation, ax: Axes | None) -> Axes:
    rows = results.rows_of(found)
    agreement.draw_agreement(ax := canvas.axes(ax), rows, found.confidence, found.warnings)
    return ax


@plot.register
def _trace(trace: Trace, ax: Axes | None, window: tuple[float, float]) -> Axes:
    draw_timeline(ax := canvas.axes(ax), trace._plan, trace.events, window, trace_title(trace))
    return ax


@plot.register
def _study(study: Study, ax: Axes | None, measure: str | None) -> Axes:
    studies.draw(study, ax := canvas.axes(ax), measure)
    return ax


@plot.register
def _cut_sets(found: CutSets, ax: Axes | None) -> Axes:
    rankings.draw_cut_sets(ax := canvas.axes(ax), found)
    return ax


@plot.register
def _importance(found: Importance, ax: Axes | None, kind: str) -> Axes:
    canvas.check_kind(kind, tuple(rankings.IMPORTANCES))
    rankings.draw_importance(ax := canvas.axes(ax), found, kind)
    return ax


@plot.register
def _fit(fit: Fit, ax: Axes | None) -> Axes:
    return draw_fit(ax, fit)


@plot.register
def _verification(found: SilVerification, ax: Axes | None, subsystem: str | None) -> Axes:
    draw_pfd(ax := canvas.axes(ax), found, subsystem)
    return ax
