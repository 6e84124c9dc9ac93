"""The pictures of a result: which table each one draws, and the exact curve to go on top."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes

from simdep.engine.interface import Floats
from simdep.estimate import intervals
from simdep.model.errors import ModelError, quoted, suggest
from simdep.plan.measures import DEFINITIONS, Span
from simdep.plan.tables import Plan
from simdep.plots import bars, canvas, curves
from simdep.plots.curves import Band, Curve

if TYPE_CHECKING:
    from simdep.estimate.result import Result

CURVES = ("reliability", "unreliability", "availability", "unavailability")
_TABLES = {
    "failure_rate": "profile",
    "causes": "causes",
    "waits": "unit_downtime",
    "costs": "costs",
}
KINDS = (*CURVES, "hazard", *_TABLES)

_EXACT_STEPS = 400
_HAZARD_STRIDE = 5  # steps of the curve in each step of the hazard
_NEARLY_SURE = 0.95  # beyond this, a curve is better seen from the other side
_FEWEST_PERIODS = 3


def check_kind(kind: str, kinds: tuple[str, ...]) -> None:
    if kind not in kinds:
        raise ModelError(f"there is no picture {quoted(kind)}. {suggest(kind, kinds)}", "kind")


class Pictures:
    """Draws a result. Exact curves need the plan, and are worked out once."""

    def __init__(self, result: "Result", plan: Plan | None) -> None:
        self._result, self._plan = result, plan

    def telling(self) -> list[str]:
        """Name the kinds that suit this result: each curve from the side that shows more."""
        tables = self._result.tables
        kinds = [side for name in CURVES[::2] if (side := self._better_side(name))]
        if "profile" in tables and self._failures_recur():
            kinds.append("failure_rate")
        elif self._hazard_band() or self._exact("reliability"):
            kinds.append("hazard")
        kinds += [kind for kind in ("causes", "waits", "costs") if _TABLES[kind] in tables]
        if not kinds:
            raise _nothing_to_draw()
        return kinds

    def draw(self, kind: str | None, ax: Axes | None) -> Axes:
        kind = kind or self._better_side("reliability") or "reliability"
        check_kind(kind, KINDS)
        result, unit = self._result, self._result.time_unit
        if kind in _TABLES:
            if _TABLES[kind] not in result.tables:
                raise ModelError("the model has no costs.") if result.tables else _nothing_to_draw()
            return self._draw_table(kind, canvas.axes(ax))
        hazard = kind == "hazard"
        band = self._hazard_band() if hazard else self._band(kind)
        exact = self._exact_hazard() if hazard else self._exact(kind)
        if not (band or exact):
            raise _nothing_to_draw()
        ax = canvas.axes(ax)
        (curves.draw_rate if hazard else curves.draw_probability)(ax, kind, band, exact, unit)
        return ax

    def _draw_table(self, kind: str, ax: Axes) -> Axes:
        table, unit = self._result.to_frame(_TABLES[kind]), self._result.time_unit
        if kind == "failure_rate":
            edges = np.append(0.0, table["end"])
            rates = (table[f"failures{end}"].to_numpy() / np.diff(edges) for end in _ENDS)
            curves.draw_rate(ax, kind, self._as_band(edges, *rates), None, unit)
        elif kind == "costs":
            bars.draw_costs(ax, table)
        else:
            (bars.draw_causes if kind == "causes" else bars.draw_waits)(ax, table, unit)
        return ax

    def _better_side(self, name: str) -> str | None:
        band, exact = self._band(name), self._exact(name)
        values = exact[1] if exact else band.estimate if band else None
        if values is None:
            return None
        return f"un{name}" if values.min() > _NEARLY_SURE else name

    def _failures_recur(self) -> bool:
        profile, band = self._result.to_frame("profile"), self._band("unreliability")
        assert band
        again = profile["failures"].sum() > 1.01 * band.estimate[-1]
        return len(profile) >= _FEWEST_PERIODS and again

    def _as_band(self, times: Floats, *figures: Floats) -> Band:
        estimate, low, high = figures
        return Band(times, estimate, low, high, self._result.confidence)

    def _band(self, kind: str) -> Band | None:
        if "curves" not in self._result.tables:
            return None
        table, name = self._result.to_frame("curves"), kind.removeprefix("un")
        columns = ("time", *(name + end for end in _ENDS))
        band = self._as_band(*(table[column].to_numpy() for column in columns))
        return band if kind == name else band.complement()

    def _hazard_band(self) -> Band | None:
        """Estimate the hazard from the share of the survivors that fails in each step."""
        band, missions = self._band("reliability"), self._missions()
        if not (band and missions):
            return None
        times = band.times[::_HAZARD_STRIDE]
        alive = np.rint(band.estimate[::_HAZARD_STRIDE] * missions)
        tail = (1 - band.confidence) / 2
        rates = np.full((3, len(times) - 1), np.nan)
        for step in np.flatnonzero(alive[1:]):
            lost = intervals.probability(-np.diff(alive[step : step + 2]), int(alive[step]), tail)
            rates[:, step] = -np.log1p(-np.ravel([lost.estimate, lost.low, lost.high])) / times[1]
        return None if np.isnan(rates).all() else self._as_band(times, *rates)

    def _missions(self) -> int:
        """Count the replications behind the tables; 0 if they came from a pilot run."""
        counts = (
            row.replications
            for name, row in self._result.items()
            if DEFINITIONS[name.rpartition(":")[2].strip()].span is Span.MISSION
            and row.sampling == "plain"
        )
        return max(counts, default=0)

    def _exact(self, kind: str) -> Curve | None:
        curve = self._exact_curves.get(kind.removeprefix("un"))
        return curve if curve is None or kind.startswith("un") else (curve[0], 1 - curve[1])

    def _exact_hazard(self) -> Curve | None:
        if (curve := self._exact("unreliability")) is None:
            return None
        times, failed = curve
        failed = np.where(failed < 1 - 1e-4, failed, np.nan)  # beyond, too few digits are left
        return (times[1:] + times[:-1]) / 2, -np.diff(np.log1p(-failed)) / np.diff(times)

    @cached_property
    def _exact_curves(self) -> dict[str, Curve]:
        """Give the chances of being down and of having failed, named by their complements."""
        from simdep.exact.solver import curves as solve_curves

        plan = self._plan
        if plan is None or plan.horizon is None:
            return {}
        times = np.arange(_EXACT_STEPS + 1) * plan.horizon / _EXACT_STEPS
        found = zip(
            ("availability", "reliability"), solve_curves(plan, plan.system, times), strict=True
        )
        return {name: (times / plan.ticks, values) for name, values in found if values is not None}


_ENDS = ("", "_low", "_high")


def _nothing_to_draw() -> ModelError:
    return ModelError(
        "there is nothing to draw: this picture needs a plain simulation of a measure over the "
        'horizon, such as "availability", with --rare off.'
    )
