"""The simulation rules that bear on one plan, in plain words. The manual has them all."""

from collections import defaultdict
from dataclasses import dataclass

from simdep.plan.capabilities import Consumer, unhandled
from simdep.plan.features import uses
from simdep.plan.tables import Plan
from simdep.present.page.rules import blocks, logistics, phases, profiles, storage, units, work
from simdep.present.page.rules.phrases import Findings, listed

_SEE_MANUAL = "The manual has the rules for this, and they take precedence over those below."


def _left_out(plan: Plan) -> Findings:
    for feature in unhandled(plan, Consumer.REPORT):
        for use in uses(plan, feature):
            yield _SEE_MANUAL, use.describe(plan)


_TOPICS = {
    "Not described here": (_left_out,),
    "Phases": (phases.phases,),
    "Ageing and failure": (units.ageing, profiles.ageing, units.failure, units.partial_failures),
    "State machines": (units.machines,),
    "Petri nets": (units.nets,),
    "Dependent failures": (units.dependence, units.restrictions),
    "Repair": (work.repair,),
    "Crews and stocks": (work.crews, logistics.crews, work.stocks, logistics.stocks),
    "Maintenance": (work.maintenance, logistics.shutdowns),
    "Structure and standby": (blocks.structure, blocks.standby, storage.restarts, storage.buffers),
    "Production and money": (
        profiles.demand_and_capacity,
        blocks.production,
        work.money,
        logistics.money,
    ),
    "Counting": (blocks.counting,),
}


@dataclass(frozen=True)
class Rule:
    text: str
    cases: str  # what it applies to, with their figures; empty for the whole model


def rules_of(plan: Plan) -> dict[str, list[Rule]]:
    """Give the rules by topic. Each is said once, however many units it applies to."""
    topics = {
        topic: _merged(finding for finder in finders for finding in finder(plan))
        for topic, finders in _TOPICS.items()
    }
    return {topic: rules for topic, rules in topics.items() if rules}


def _merged(findings: Findings) -> list[Rule]:
    cases = defaultdict(list)
    for text, case in findings:
        cases[text].append(case)
    return [Rule(text, listed(filter(None, each))) for text, each in cases.items()]
