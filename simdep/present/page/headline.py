"""The first page: what each measure means, and all that a reader must know before using it."""

import re

from simdep.estimate.result import Result
from simdep.model import Model, Report
from simdep.model.safety import SafetyFunction
from simdep.plan.definitions import definition_of
from simdep.plan.tables import Plan
from simdep.present.page.chapters import OWN_PROCESSES, no_audit
from simdep.present.page.evidence import Evidence
from simdep.present.terminal import summaries
from simdep.present.terminal.audit import conclusion
from simdep.studies.figures import quantity_of


def rows(result: Result, plan: Plan) -> list[tuple[str, ...]]:
    """Give each measure's meaning, label, estimate, interval and everyday words."""
    found = []
    for name, (*cells, words) in zip(result, summaries.result_grid(result).rows, strict=True):
        meaning = definition_of(name).meaning
        if quantity_of(name) == "cost" and plan.costs.discount_rate:
            meaning, words = f"{meaning}, discounted", ""  # a yearly share of it would mislead
        vague = result[name].precision > 1  # words have no interval to say so
        found.append((meaning, *cells, "" if vague else words))
    return found


def authors_words(model: Model | SafetyFunction) -> dict[str, object]:
    report = model.report or Report()
    block = {"Client": report.client, "Author": report.author, "Revision": report.revision}
    paragraphs = re.split(r"\n\s*\n", (report.conclusions or "").strip())
    return {
        "title": report.title or model.name,
        "title_block": {label: text for label, text in block.items() if text},
        "conclusions": list(filter(None, paragraphs)),
    }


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
