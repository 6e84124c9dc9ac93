"""What a report needs beside its result. Each part has a ration of time, so that none holds it up."""

from collections import defaultdict
from dataclasses import dataclass, fields, replace
from functools import partial
from typing import Any

from simdep.api import simulate
from simdep.estimate.result import Result, Simulated, origin_of
from simdep.plan.measures import DEFINITIONS, Span, Subject, parse_measure
from simdep.studies.audit import Audit, audit
from simdep.studies.figures import quantity_of
from simdep.studies.quick import within
from simdep.studies.solution import exact_values
from simdep.studies.validation import Validation, compared

MISSION_MEASURE = "availability"
_MISSION_SECONDS, _AUDIT_SECONDS = 3.0, 8.0
_EXACT_SECONDS = 3.0  # of processor time, for the measures of each span
_MOST_AUDITED = 3
_TOO_SLOW = 'The exact method needs longer than a report waits. "simdep validate" waits for it.'


@dataclass(frozen=True)
class Evidence:
    result: Result
    mission: Result | None  # has the tables; it is `result` itself where that will do
    validation: Validation | None  # None where the user's processes took part
    audit: Audit | None

    @property
    def interrupted(self) -> bool:
        return any(run and run.stop == "interrupted" for run in (self.mission, self.audit))


def gather(result: Result, *, with_audit: bool, **options: Any) -> Evidence:
    """Add to a result. `options` are for the further runs: `max_time`, `jobs` and `progress`."""
    origin = origin_of(result)
    request, own = origin.request, result if _explains_itself(result) else None
    if request.processes:  # the model alone is another system
        return Evidence(result, own, None, None)
    max_time = options.pop("max_time", None)
    options |= {
        "replications": request.replications,
        "precision": request.precision,
        "confidence": request.confidence,
        "seed": request.seed,
        "engine": request.engine,
    }
    mission = own
    if own is None and result.horizon is not None:
        limit = _MISSION_SECONDS if max_time is None else max_time
        mission = simulate(
            origin.model, measures=[MISSION_MEASURE], max_time=limit, rare="off", **options
        )
    evidence = Evidence(result, mission, _validation(result), None)
    if not with_audit or evidence.interrupted:
        return evidence
    limit = _AUDIT_SECONDS if max_time is None else max_time
    found = audit(
        origin.model, measures=_audited(result), max_time=limit, rare=request.rare, **options
    )
    return replace(evidence, audit=found)


def missions_in(result: Result) -> int:
    """Count the replications behind the tables; 0 if these are missing, or only a pilot's."""
    counts = (
        row.replications
        for name, row in result.items()
        if DEFINITIONS[quantity_of(name)].span is Span.MISSION and row.sampling == "plain"
    )
    return max(counts, default=0) if result.tables else 0


def _explains_itself(result: Result) -> bool:
    return missions_in(result) > 0


def _validation(result: Result) -> Validation:
    """Judge the result's own estimates, so that the page has one set of figures."""
    origin = origin_of(result)
    measures = [parse_measure(name, origin.plan) for name in result]
    by_span = defaultdict(list)
    for measure in measures:
        by_span[measure.definition.span].append(measure)
    solved, unsolved = {}, {}
    for group in by_span.values():
        found = within(_EXACT_SECONDS, partial(exact_values, origin.plan, group, every_method=True))
        values, reasons = found or ({}, {measure.name: _TOO_SLOW for measure in group})
        solved |= values
        unsolved |= reasons
    strict = {
        name: replace(result[name], low=low, high=high)
        for name, (low, high) in origin.strict.items()
    }
    account = {each.name: getattr(result, each.name) for each in fields(Simulated)}
    del account["measures"]
    return compared(measures, result, strict, solved, unsolved, account)


def _audited(result: Result) -> list[str] | None:
    """Take the first few measures of nodes, less those that only restate an earlier one."""
    restates = {"downtime": "availability", "mtbf": "steady_failure_rate"}
    firsts: dict[tuple[str, str], str] = {}
    for name in result:
        quantity = quantity_of(name)
        if DEFINITIONS[quantity].of is Subject.NODE:
            same = restates.get(quantity, quantity).replace("unavail", "avail")
            firsts.setdefault((name.rpartition(":")[0], same.removeprefix("un")), name)
    return list(firsts.values())[:_MOST_AUDITED] or None
