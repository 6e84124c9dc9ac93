"""The measures whose values follow from the structure of the plan, with no simulation."""

import math

from simdep.estimate.estimators.context import RunContext
from simdep.estimate.estimators.experiment import Finding
from simdep.estimate.estimators.first_failure import MAY_NEVER_FAIL
from simdep.estimate.estimators.observations import recipe_of
from simdep.estimate.estimators.reachability import Reachability
from simdep.estimate.statistics.intervals import Form
from simdep.plan.features import is_called_on
from simdep.plan.measures import Measure, Span, Subject
from simdep.plan.tables import Plan


def prove(measure: Measure, context: RunContext) -> Finding | None:
    if not context.allows_proofs:
        return None
    plan, reachability = context.plan, context.reachability
    amount = recipe_of(measure.quantity).amount
    if amount == "cost" and not plan.has_costs:
        return Finding.exactly(0.0, "the model has no costs.")
    if amount == "worked" and plan.crews[measure.subject].size == 0:
        return Finding.exactly(math.nan, "undefined, since the crew has no members.")
    if reachability is None:
        return None
    if measure.definition.of is not Subject.NODE:
        return _of_idle_resource(measure, plan)
    if amount == "cost" and measure.subject != plan.system:
        return _of_own_cost(measure.subject, plan, reachability)
    if measure.definition.span is Span.FIRST_FAILURE:
        return _of_first_failure(measure.subject, reachability)
    return _of_failures(measure, reachability) or _of_outages(measure, reachability)


def _of_idle_resource(measure: Measure, plan: Plan) -> Finding | None:
    table = "crews" if measure.definition.of is Subject.CREW else "stocks"
    if is_called_on(plan, (table, measure.subject)):
        return None
    if measure.quantity.endswith("utilisation"):
        return Finding.exactly(0.0)
    return Finding.exactly(math.nan, "undefined, since no work calls for it.")


def _of_own_cost(node: int, plan: Plan, reachability: Reachability) -> Finding | None:
    for number in plan.units_beneath(node):
        unit = plan.units[number]
        if unit.tasks or unit.machine or not reachability.never_fails(number):
            return None
    return Finding.exactly(0.0, "no work is ever done on it.")


def _of_first_failure(node: int, reachability: Reachability) -> Finding | None:
    if reachability.never_fails(node):
        return Finding.exactly(math.inf, "it can never fail.")
    return Finding.exactly(math.inf, MAY_NEVER_FAIL) if reachability.may_never_fail(node) else None


def _of_failures(measure: Measure, reachability: Reachability) -> Finding | None:
    recipe = recipe_of(measure.quantity)
    if recipe.amount not in ("failures", "failed"):
        return None
    value = math.inf if recipe.form is Form.INVERSE else 0.0
    if reachability.never_fails(measure.subject):
        return Finding.exactly(value, "it can never fail.")
    if measure.definition.span is Span.LONG_RUN and reachability.comes_to_rest(measure.subject):
        return Finding.exactly(value, "in the long run it stays as it is, and so fails no more.")
    return None


def _of_outages(measure: Measure, reachability: Reachability) -> Finding | None:
    amount, per_outage = recipe_of(measure.quantity).amount, measure.quantity == "mdt"
    if amount in ("downtime", "down", "outages") and reachability.never_down(measure.subject):
        return Finding.exactly(math.nan if per_outage else 0.0, "it is never down.")
    steady = measure.definition.span is Span.LONG_RUN
    if steady and amount in ("downtime", "shortfall") and reachability.ends_down(measure.subject):
        return Finding.exactly(math.inf if per_outage else 1.0, "it ends down for good.")
    return None
