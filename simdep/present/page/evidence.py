"""What a report needs beside its result. Each part has a ration of time."""

from collections import defaultdict
from dataclasses import dataclass, fields, replace
from functools import partial
from typing import Any

from simdep.api import simulate
from simdep.engine.interface import YEAR
from simdep.estimate.options import Options, read_options
from simdep.estimate.result import Result, Simulated, origin_of
from simdep.exact.time_limit import within
from simdep.plan.accounts import Account, Subject
from simdep.plan.definitions import Span, definition_of
from simdep.plan.measures import parse_measure
from simdep.plan.tables import Plan
from simdep.studies.audit import Audit, audit_on
from simdep.studies.budget import Budget
from simdep.studies.solution import INTERRUPTED, ExactValue, exact_values
from simdep.studies.validation import Validation, compared, with_partial_checks

_MISSION_SECONDS, _AUDIT_SECONDS = 3.0, 8.0
_EXACT_SECONDS = 3.0  # of processor time, for the measures of each span
_GRID_SECONDS = 4.0
_PRECISION = 0.03  # is enough for pictures and ranks
_MOST_AUDITED = 3
_LARGE = 200  # units, from which branches and exact variants would use up a report's time
_TOO_SLOW = 'The exact method needs longer than a report waits. "simdep validate" waits for it.'


@dataclass(frozen=True)
class Evidence:
    result: Result
    mission: Result | None  # has the tables; it is `result` itself where that will do
    validation: Validation | None  # None where the user's processes took part
    audit: Audit | None
    interrupted: bool  # by Ctrl-C, while this was gathered
    breakdown: Result | None = None  # has the table "yearly"


def needs_breakdown(plan: Plan) -> bool:
    return plan.horizon is not None and (plan.demand is not None or plan.horizon > YEAR)


def gather(result: Result, *, with_audit: bool, interrupted: bool, **options: Any) -> Evidence:
    """Add to a result. `options` say how long the further runs may take, and where."""
    origin = origin_of(result)
    request, own = origin.request, result if _explains_itself(result) else None
    breakdown = own if own and "yearly" in own.tables else None
    if request.processes:  # the model alone is another system
        return Evidence(result, own, None, None, interrupted, breakdown)
    max_time = options.pop("max_time", None)
    options |= {
        "replications": request.replications,
        "precision": None if request.replications else request.precision or _PRECISION,
        "confidence": request.confidence,
        "seed": request.seed,
        "engine": request.engine,
    }
    mission, lacks = own, breakdown is None and needs_breakdown(origin.plan)
    if (own is None or lacks) and result.horizon is not None and not interrupted:
        further = simulate(
            origin.model,
            measures=["availability" if origin.plan.demand is None else "production"],
            max_time=_MISSION_SECONDS if max_time is None else max_time,
            rare="off",
            breakdown=lacks,
            **options,
        )
        mission, breakdown = own or further, further if "yearly" in further.tables else None
        interrupted = further.stop == "interrupted"
    validation, stopped = _validation(
        result,
        None if interrupted else read_options(**options, max_time=max_time, rare=request.rare),
    )
    interrupted |= stopped
    evidence = Evidence(result, mission, validation, None, interrupted, breakdown)
    if not with_audit or interrupted:
        return evidence
    limit = _AUDIT_SECONDS if max_time is None else max_time
    options["rare"] = request.rare
    if len(origin.plan.units) >= _LARGE:
        options |= {"method": "simulate", "rare": request.rare.replace("auto", "off")}
    try:
        budget = Budget(measures=_audited(result), max_time=limit, **options)
        found = audit_on(budget, origin.model, check_model=False)  # the page has that check
    except KeyboardInterrupt:  # between its runs
        return replace(evidence, interrupted=True)
    return replace(evidence, audit=found, interrupted=found.stop == "interrupted")


def _explains_itself(result: Result) -> bool:
    """Say whether a result has tables from more than the pilot of a rare-event run."""
    return bool(result.tables) and any(
        definition_of(name).span is Span.MISSION and row.sampling == "plain" and row.replications
        for name, row in result.items()
    )


def _validation(result: Result, options: Options | None) -> tuple[Validation, bool]:
    """Judge the result's own estimates, so that the page has one set of figures.

    Any `options` are for the runs of partial checks. Say also whether Ctrl-C cut this short.
    """
    origin = origin_of(result)
    measures = [parse_measure(name, origin.plan) for name in result]
    by_span = defaultdict(list)
    for measure in measures:
        by_span[measure.definition.span].append(measure)
    solved: dict[str, list[ExactValue]] = {}
    unsolved: dict[str, str] = {}
    interrupted = False
    try:
        for group in by_span.values():
            solve = partial(exact_values, origin.plan, group, every_method=True)
            values, reasons = within(_EXACT_SECONDS, solve) or ({}, {})
            solved |= values
            if refused := [measure for measure in group if measure.name in reasons]:
                solve = partial(
                    exact_values,
                    origin.plan,
                    refused,
                    every_method=False,
                    grid_seconds=_GRID_SECONDS,
                )
                values, reasons = within(3 * _GRID_SECONDS, solve) or ({}, reasons)
                solved |= values
            unsolved |= reasons
    except KeyboardInterrupt:
        interrupted = True
    why = INTERRUPTED if interrupted else _TOO_SLOW
    unsolved = {name: unsolved.get(name, why) for name in result if name not in solved}
    strict = {
        name: replace(result[name], low=low, high=high)
        for name, (low, high) in origin.strict.items()
    }
    account = {each.name: getattr(result, each.name) for each in fields(Simulated)}
    del account["measures"]
    validation = compared(measures, result, strict, solved, unsolved, account)
    if interrupted or options is None:
        return validation, interrupted
    checked = with_partial_checks(validation, origin.plan, measures, strict, options)
    return replace(checked, stop=result.stop), checked.stop != result.stop


def _audited(result: Result) -> list[str] | None:
    """Take the first few measures of nodes, less those that only restate an earlier one."""
    firsts: dict[tuple[str, Span, Account, bool], str] = {}
    for name in result:
        each = definition_of(name)
        if each.of is Subject.NODE:
            same = each.span, each.account, isinstance(each.per, Account)
            firsts.setdefault((name.rpartition(":")[0], *same), name)
    return list(firsts.values())[:_MOST_AUDITED] or None
