"""The pictures of a result: which table each one draws, and the exact curve to go on top."""

from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes

from simdep.engine.interface import CURVE_STEPS, YEAR, Floats
from simdep.estimate.result import discounts
from simdep.estimate.statistics import intervals
from simdep.model.errors import ModelError
from simdep.model.quantities import read_duration
from simdep.plan.definitions import definition_of
from simdep.plan.tables import Plan
from simdep.present.plots import agreement, bars, canvas, curves, production
from simdep.present.plots.curves import Band, Evidence
from simdep.present.plots.exact_curves import ExactCurves

if TYPE_CHECKING:
    import pandas as pd

    from simdep.estimate.result import Result, Simulated

_TABLES = {
    "failure_rate": "profile",
    "causes": "causes",
    "waits": "unit_downtime",
    "costs": "costs",
    "production": "yearly",
    "losses": "losses",
}
_OF_PRODUCTION = ["production", "losses"]
KINDS = (*curves.KINDS, *_TABLES, "measures")
EXACT_SECONDS = 5.0

_ENDS = ("", "_low", "_high")
_HAZARD_STEPS = (20, 10, 5, 2, 1)  # each divides the steps of the curves
_FEWEST_PERIODS = 3
_FEW = 10  # events, behind one point of a picture
_FAILURES_TO_A_CAUSE = 30


class Pictures:
    """Draws a result. Exact curves need the plan, and are worked out once."""

    def __init__(self, result: "Result", plan: Plan | None) -> None:
        self._result, self._exact = result, ExactCurves(plan, EXACT_SECONDS)

    def telling(self) -> list[str]:
        """Name the kinds that suit this result: each curve from the side that shows more."""
        kinds = curves.telling(self._evidence)
        if not self._result.tables:
            return [*kinds, "measures"]
        if self._failures_recur():
            kinds = [*(kind for kind in kinds if kind != "hazard"), "failure_rate"]
        scarce = self._failures_seen < _FEW and not self._is_certain
        causes = self._result.to_frame("causes")
        # Planned work is no failure, and may be well known from a run that saw few.
        known = "downtime_low" in causes and (causes["downtime_low"] > causes["downtime"] / 2).any()
        if len(causes) and (known or not scarce):
            kinds.append("causes")
        downtime = self._result.to_frame("unit_downtime")
        if (downtime["total"] > downtime["no_repair"] * (1 + 1e-9)).any():
            kinds.append("waits")
        kinds += ["costs"] if "costs" in self._result.tables else []
        kinds += _OF_PRODUCTION if "losses" in self._result.tables else []
        branched = any(row.sampling != "plain" for row in self._result.values())
        return [*kinds, "measures"] if scarce or branched else kinds

    def draw(self, kind: str | None, ax: Axes | None) -> Axes:
        kind = self.telling()[0] if kind is None else kind
        canvas.check_kind(kind, KINDS)
        if kind == "measures":
            ax = canvas.axes(ax)
            result = self._result
            agreement.draw_estimates(ax, rows_of(result), result.confidence, result.warnings)
        elif kind in _TABLES:
            if ("losses" if kind in _OF_PRODUCTION else _TABLES[kind]) not in self._result.tables:
                raise self._nothing_to_draw(kind)
            ax = canvas.axes(ax)
            self._draw_table(kind, ax)
        else:
            if not (evidence := self._evidence(kind)):
                raise self._nothing_to_draw(kind)
            ax = canvas.axes(ax)
            caveat = self._exact.caveat(kind, evidence)
            curves.draw(ax, kind, evidence, self._result.time_unit, caveat)
        return ax

    def _draw_table(self, kind: str, ax: Axes) -> None:
        table, unit = self._result.to_frame(_TABLES[kind]), self._result.time_unit
        if kind == "failure_rate":
            curves.draw(ax, kind, Evidence(self._per_time("failures")), unit)
        elif kind == "production":
            production.draw_years(ax, table, YEAR / read_duration(1, unit))
        elif kind == "losses":
            production.draw_losses(ax, table)
        elif kind == "costs":
            discounted = " Costs are discounted to time 0." * discounts(self._result)
            bars.draw_costs(ax, table, self._basis(table) + discounted)
        elif kind == "causes":
            few = 0 < self._failures_seen < _FAILURES_TO_A_CAUSE * max(len(table), 3)
            doubt = " Too few failures to trust the ranks." if few and not self._is_certain else ""
            bars.draw_causes(ax, table, unit, self._basis(table) + doubt)
        else:
            bars.draw_waits(ax, table, unit, self._basis(table))

    @cached_property
    def _curves(self) -> "pd.DataFrame":
        return self._result.to_frame("curves")

    @property
    def _missions(self) -> int:
        return int(self._curves["failed"].iloc[0] + self._curves["survived"].iloc[0])

    @cached_property
    def _failures_seen(self) -> int:
        return round(float(self._result.to_frame("profile")["failures"].sum()) * self._missions)

    @property
    def _is_certain(self) -> bool:
        return bool((self._curves["reliability_low"] == self._curves["reliability_high"]).all())

    def _basis(self, table: "pd.DataFrame") -> str:
        """Say what a picture of bars rests on."""
        if self._is_certain:
            return "Nothing is random: every mission goes the same way."
        text = f"Missions simulated: {self._missions:,}; system failures: {self._failures_seen:,}."
        if len(table) and table.columns.str.endswith("_low").any():
            text += f" Lines are {canvas.percent(self._result.confidence)} intervals."
        return text

    def _failures_recur(self) -> bool:
        again = self._failures_seen > 1.01 * int(self._curves["failed"].iloc[-1])
        return again and len(self._result.to_frame("profile")) >= _FEWEST_PERIODS

    def _evidence(self, kind: str) -> Evidence:
        if kind == "hazard":
            return Evidence(self._hazard_band(), self._exact.curve(kind))
        return Evidence(self._band(kind), self._exact.curve(kind), self._branched(kind))

    def _as_band(self, times: Floats, *figures: Floats) -> Band:
        estimate, low, high = figures
        return Band(times, estimate, low, high, self._result.confidence)

    def _band(self, kind: str) -> Band | None:
        if not self._result.tables:
            return None
        name = kind.removeprefix("un")
        band = self._from_curves(name)
        if name == "availability" and not self._stays_down():
            band = self._mean_availability() or band
        return band if kind == name else band.complement()

    def _from_curves(self, name: str, first: int = 0) -> Band:
        figures = (self._curves[name + end].to_numpy()[first:] for end in _ENDS)
        return self._as_band(self._curves["time"].to_numpy(), *figures)

    def _stays_down(self) -> bool:
        """Say whether no outage was seen to end, so that nothing lies hidden between instants."""
        if "mean_availability" not in self._curves:
            return False
        up = self._curves["availability"]
        between = (self._curves["mean_availability"] >= up - 1e-15).all()
        return bool(between and (up == self._curves["reliability"]).all())

    def _mean_availability(self) -> Band | None:
        """Give the means of the curve's steps or, from a stored result with none, of the years."""
        if "mean_availability" in self._curves:
            return self._from_curves("mean_availability", first=1)
        falls = self._curves["availability"].equals(self._curves["reliability"])
        if (falls and self._failures_seen) or len(
            self._result.to_frame("profile")
        ) < _FEWEST_PERIODS:
            return None
        down = self._per_time("downtime")
        return replace(down, high=np.minimum(down.high, 1.0)).complement()

    def _per_time(self, amount: str) -> Band:
        profile = self._result.to_frame("profile")
        edges = np.append(0.0, profile["end"])
        rates = (profile[amount + end].to_numpy() / np.diff(edges) for end in _ENDS)
        return self._as_band(edges, *rates)

    def _branched(self, kind: str) -> Band | None:
        """Give the end of a curve, where rare-event branching has estimated it."""
        name = kind.removeprefix("un")
        lead = "point_" if name == "availability" else ""
        for side in (f"un{name}", name):
            row = self._result.get(lead + side)
            if row and row.sampling != "plain" and row.hits:
                figures = self._result.horizon, row.estimate, row.low, row.high
                band = self._as_band(*(np.array([figure]) for figure in figures))
                return band if side == kind else band.complement()
        return None

    def _hazard_band(self) -> Band | None:
        """Estimate the hazard from the share of the survivors that fails in each step."""
        if not self._result.tables or self._is_certain:
            return None
        failed = self._curves["failed"].iloc[-1]
        count = next((count for count in _HAZARD_STEPS if failed >= _FEW * count), 1)
        steps = self._curves.iloc[:: CURVE_STEPS // count]
        times, alive = steps["time"].to_numpy(), steps["survived"].to_numpy(dtype=float)
        tail = (1 - self._result.confidence) / 2
        rates = np.full((3, len(times) - 1), np.nan)
        for step in np.flatnonzero(alive[1:]):
            lost = intervals.probability(-np.diff(alive[step : step + 2]), int(alive[step]), tail)
            rates[:, step] = -np.log1p(-np.ravel([lost.estimate, lost.low, lost.high])) / times[1]
        return None if np.isnan(rates).all() else self._as_band(times, *rates)

    def _nothing_to_draw(self, kind: str) -> ModelError:
        if self._result.horizon is None:
            why = 'needs a horizon. Add "horizon" to the model, or use --horizon.'
        elif not self._result.replications:
            why = "needs simulated missions, and this run had none."
        elif not self._result.tables:
            why = 'needs a measure over the horizon, such as "availability", with rare="off".'
        elif kind in _OF_PRODUCTION:
            why = "needs a model with a demand, and a run with breakdown=True or --details."
        elif kind == "costs":
            why = "needs a model with costs."
        else:
            why = "needs missions that fail at random, and not all at once. Try a shorter horizon."
        return ModelError(f'the picture "{kind}" {why}')


def rows_of(result: "Simulated[Any]") -> "pd.DataFrame":
    """Give the measures, with a column that says which are probabilities or shares."""
    return result.to_frame().assign(share=[definition_of(name).share for name in result])
