"""The first page: what each measure means, and all that a reader must know before using it."""

from simdep.estimate.result import Result
from simdep.plan.tables import Plan
from simdep.present.page.chapters import OWN_PROCESSES, no_audit
from simdep.present.page.evidence import Evidence
from simdep.present.terminal import summaries
from simdep.present.terminal.audit import conclusion
from simdep.studies.figures import quantity_of

MEANINGS = {
    "availability": "Mean share of the horizon up",
    "unavailability": "Mean share of the horizon down",
    "point_availability": "Chance of being up at the horizon",
    "point_unavailability": "Chance of being down at the horizon",
    "reliability": "Chance of no failure within the horizon",
    "unreliability": "Chance of a failure within the horizon",
    "failures": "Expected failures within the horizon",
    "outages": "Expected outages within the horizon, planned or not",
    "downtime": "Expected time down within the horizon",
    "production": "Mean share of the demand met",
    "cost": "Expected cost over the horizon",
    "mttf": "Mean time to the first failure",
    "steady_availability": "Share of time up, in the long run",
    "steady_unavailability": "Share of time down, in the long run",
    "steady_failure_rate": "Failures per time, in the long run",
    "steady_production": "Share of the demand met, in the long run",
    "steady_cost_rate": "Cost per time, in the long run",
    "mtbf": "Mean time between failures, in the long run",
    "mdt": "Mean length of an outage, in the long run",
    "utilisation": "Share of calendar time that the crew works",
    "steady_utilisation": "Share of calendar time that the crew works, in the long run",
    "wait": "Mean time that a job waits for the crew",
    "steady_wait": "Mean time that a job waits for the crew, in the long run",
    "fill_rate": "Share of requests for a part that are met at once",
    "steady_fill_rate": "Share of requests for a part that are met at once, in the long run",
}


def rows(result: Result, plan: Plan) -> list[tuple[str, ...]]:
    """Give each measure's meaning, label, estimate, interval and everyday words."""
    found = []
    for name, (*cells, words) in zip(result, summaries.result_grid(result).rows, strict=True):
        meaning = MEANINGS[quantity_of(name)]
        if quantity_of(name) == "cost" and plan.costs.discount_rate:
            meaning, words = f"{meaning}, discounted", ""  # a yearly share of it would mislead
        vague = result[name].precision > 1  # words have no interval to say so
        found.append((meaning, *cells, "" if vague else words))
    return found


def size(plan: Plan) -> str:
    counts = {"unit": len(plan.units), "crew": len(plan.crews), "stock": len(plan.stocks)}
    return ", ".join(f"{n:,} {noun}{'s' * (n > 1)}" for noun, n in counts.items() if n)


def alarm(evidence: Evidence) -> str:
    if evidence.validation is None or not evidence.validation.disagreements:
        return ""
    names = ", ".join(evidence.validation.disagreements)
    return f"Do not rely on these figures: the check against exact values fails for {names}."


def warnings(evidence: Evidence) -> list[str]:
    """Give those of the result, and then any more that the further runs have."""
    own = evidence.result.warnings
    found = [*own, *([OWN_PROCESSES] if evidence.validation is None else [])]
    for part, run in (("curves and tables", evidence.mission), ("audit", evidence.audit)):
        found += [f"In the {part}: {w}" for w in (run.warnings if run else ()) if w not in own]
    return found


def summary(evidence: Evidence) -> list[tuple[str, str, str]]:
    """Give the anchor, the title and the outcome of each check."""
    result, validation, audit = evidence.result, evidence.validation, evidence.audit
    checked = "There is none."
    if validation is not None and len(validation.unsolved) == len(validation):
        checked = "No exact value was found, so the figures rest on the simulation alone."
        if checks := validation.partial_checks:
            checked = (
                "No exact or numerical value was found for the whole. Independent checks of its "
                f"parts, bounds and laws of conservation: {summaries.verdict_counts(checks)}."
            )
    elif validation is not None:
        checked = summaries.verdict_line(validation)
    return [
        ("exact", "Exact check", checked),
        ("audit", "Audit", " ".join(conclusion(audit)) if audit else no_audit(evidence)),
        ("repeat", "Simulation", " ".join(summaries.account_lines(result))),
    ]
