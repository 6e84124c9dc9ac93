"""The pictures and tables of a report, chapter by chapter."""

from collections.abc import Sequence
from functools import partial

from simdep.estimate.result import Result, discounts, origin_of
from simdep.present.page.evidence import Evidence
from simdep.present.page.items import Chapter, Picture, Table, picture
from simdep.present.page.production import inputs_chapter, production_chapters, yearly_chapter
from simdep.present.plots.models import draw
from simdep.present.terminal import audit as audit_texts
from simdep.present.terminal import details, summaries
from simdep.studies.timed_solver import TOO_SLOW

OWN_PROCESSES = (
    "Processes written in Python took part in the run, and the model does not hold them."
)

_MOST_ROWS = 15
_HOPELESS = 0.05  # as the reliability at half the horizon
_CONTRIBUTORS = ("causes", "waits")


def chapters_of(evidence: Evidence) -> dict[str, Chapter]:
    """Give the chapters between the headline figures and the rules, by their anchors."""
    diagram = picture("The system's structure", partial(draw, evidence.result.to_model()))
    breakdown, first, inputs, years = evidence.breakdown, {}, {}, {}
    if breakdown and "losses" in breakdown.tables:
        first = production_chapters(breakdown)
    if origin_of(evidence.result).plan.demand is not None:
        inputs["inputs"] = inputs_chapter(evidence.result)
    if breakdown and (chapter := yearly_chapter(breakdown)).items:
        years["years"] = chapter
    return {
        **first,
        "diagram": Chapter("The system", items=[diagram]),
        **inputs,
        **years,
        **(_Mission(evidence.mission).chapters() if evidence.mission else _no_mission(evidence)),
        "exact": _comparison(evidence),
        "audit": _audit(evidence),
    }


def _no_mission(evidence: Evidence) -> dict[str, Chapter]:
    lack = "the model has no horizon"
    if evidence.result.horizon is not None:
        lack = "no run over the horizon was made"
    lead = f"There are no curves, contributors or tables of resources, since {lack}."
    return {"curves": Chapter("Over time", lead)}


class _Mission:
    """The chapters that explain one mission."""

    def __init__(self, result: Result) -> None:
        self._result, self._rows = result, result.to_dict()["tables"]
        self._kinds = [kind for kind in result.pictures if kind not in self._left_out()]

    def _left_out(self) -> list[str]:
        """Name the pictures that other chapters have, or that say nothing of a production model."""
        kinds = ["production", "losses"]
        if origin_of(self._result).plan.demand is not None and self._rows:
            reliability = [row["reliability"] for row in self._rows["curves"]]
            if reliability[len(reliability) // 2] < _HOPELESS or reliability[-1] == 1:
                kinds += ["reliability", "unreliability", "hazard"]
            kinds.append("causes")  # it counts only full stops, unlike the chapter on losses
        return kinds

    def chapters(self) -> dict[str, Chapter]:
        result = self._result
        if not result.tables:
            return {"curves": Chapter("Over time", "No mission was simulated to its end.")}
        of_time = [
            kind for kind in self._kinds if kind not in (*_CONTRIBUTORS, "costs", "measures")
        ]
        several_costs = ["costs"] if len(self._worth_showing("costs")) > 1 else []
        basis = details.basis(result, self._rows["curves"])
        chapters = {
            "curves": Chapter("Over time", _BANDS, self._items(of_time, "percentiles")),
            "contributors": Chapter(
                "Contributors", basis, self._items(_CONTRIBUTORS, "phases", "nodes", "takeovers")
            ),
            "resources": Chapter(
                "Crews, stocks and costs",
                basis,
                self._items((), "crews", "stocks", "buffers") + self._items(several_costs, "costs"),
            ),
        }
        return {anchor: chapter for anchor, chapter in chapters.items() if chapter.items}

    def _items(self, kinds: Sequence[str], *tables: str) -> list[Picture | Table]:
        pictures = [
            picture(f"Chart: {kind.replace('_', ' ')}", partial(self._result.plot, kind))
            for kind in kinds
            if kind in self._kinds
        ]
        return [*pictures, *filter(None, map(self._table, tables))]

    def _worth_showing(self, name: str) -> list[details.Row]:
        return details.worth_showing(name, self._rows.get(name, []))

    def _table(self, name: str) -> Table | None:
        rows = self._worth_showing(name)
        if not rows:
            return None
        note = _LEGENDS.get(name, "")
        if name == "percentiles":
            note += f" Downtime is in {self._result.time_unit}."
        if name in ("percentiles", "costs") and discounts(self._result):
            note += " Costs are discounted to time 0."
        if name == "nodes":
            plan = origin_of(self._result).plan
            system = plan.nodes[plan.system].name
            rows = sorted(rows, key=lambda row: (row["node"] != system, -(row["downtime"] or 0)))
        if len(rows) > _MOST_ROWS:
            note += f' These are {_MOST_ROWS} of {len(rows):,} rows; "simdep run --json" gives all.'
        return Table(details.TITLES[name], details.details_grid(name, rows[:_MOST_ROWS]), [note])


_BANDS = "Each band is a confidence interval, which holds at each time separately."
_LEGENDS = {
    "percentiles": "P10, P50 and P90 are the values that 10%, 50% and 90% of missions stay at or "
    "below.",
    "nodes": "The system comes first, then the blocks and units that are down longest. "
    "Unreliability is the chance of at least one failure.",
    "phases": "Time, downtime and failures are summed over all visits to a phase. Unreliability "
    "is the chance that the first failure falls in it, and share is its part of that risk.",
    "takeovers": "A bumpless takeover has no break, and a bumped one has an outage.",
    "crews": "Utilisation is the share of calendar time worked. Load is the time worked over the "
    "time on shift, here and with access: near 1, the crew has no slack. Wait is the mean for one "
    "job.",
    "stocks": "Fill rate is the share of requests that are met at once. Backorders are the mean "
    "number that wait.",
    "costs": "These add up to the cost over the horizon.",
}


def _comparison(evidence: Evidence) -> Chapter:
    title, validation = "Check against exact values", evidence.validation
    if validation is None:
        return Chapter(title, f"There is none. {OWN_PROCESSES}")
    notes = summaries.validation_notes(validation)
    partly = []
    if validation.partial_checks:
        explained = [summaries.PARTIAL_CHECKS, *summaries.partial_notes(validation)]
        partly.append(Table("Partial checks", summaries.partial_grid(validation), explained))
    if len(validation.unsolved) == len(validation):
        return Chapter(title, "No exact value was found, for the reasons below.", partly, notes)
    lead = (
        "Exact mathematics solves the same model with no simulation. The two agree where the exact "
        "value lies within what chance allows, which is somewhat wider than the interval shown."
    )
    if any(row.error for row in validation.values()):
        lead += " A value with ± is numerical, and its error is allowed for as well."
    table = Table("", summaries.validation_grid(validation), notes)
    chart = picture("Simulated against exact", validation.plot)
    return Chapter(title, lead, [table, chart, *partly])


def _audit(evidence: Evidence) -> Chapter:
    title, audit = "Audit of assumptions", evidence.audit
    if audit is None:
        return Chapter(title, no_audit(evidence))
    if not audit.assumptions:
        return Chapter(title, audit_texts.conclusion(audit)[0])
    lead = (
        "Textbook formulas simplify a system. The audit makes each usual simplification in turn, "
        "and then all together, to show how far such a calculation would be out. An "
        "optimistic one makes the system look better than it is, and a pessimistic one "
        "worse. The audit solves or simulates the model afresh, so the values that it starts from "
        "differ from the results within their intervals."
    )
    items: list[Picture | Table] = [
        Table("", audit_texts.meanings_grid(audit)),
        picture("What each assumption changes", audit.plot),
        *(
            Table(audit_texts.baseline_line(audit, name), audit_texts.effects_grid(audit, name))
            for name in audit.baseline
        ),
    ]
    if audit.stocks:
        items.append(Table(audit_texts.STOCKS_TITLE, audit_texts.stocks_grid(audit)))
    if audit.check:
        check = audit_texts.check_grid(audit, audit.check)
        items.append(Table("The textbook's model, simulated and solved", check))
    notes = [
        "The textbook's model: " + note.replace(TOO_SLOW, "it needs longer than a report waits.")
        for note in audit_texts.check_notes(audit)
    ]
    return Chapter(title, lead, items, [*audit_texts.stocks_notes(audit), *notes])


def no_audit(evidence: Evidence) -> str:
    return f"There is none. {OWN_PROCESSES}" if evidence.validation is None else "It was left out."
