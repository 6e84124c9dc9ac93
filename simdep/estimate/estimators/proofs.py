"""The measures whose values follow from the structure of the plan, with no simulation."""

import math

from simdep.estimate.estimators.context import RunContext
from simdep.estimate.estimators.experiment import Finding
from simdep.estimate.estimators.first_failure import MAY_NEVER_FAIL
from simdep.estimate.estimators.reachability import Reachability
from simdep.plan.accounts import Account, Subject
from simdep.plan.definitions import Form, Per, Span
from simdep.plan.features import is_called_on
from simdep.plan.measures import Measure
from simdep.plan.tables import CountsAs, Phase, Plan
from simdep.plan.walks import has_fixed_dates


def prove(measure: Measure, context: RunContext) -> Finding | None:
    if measure.definition.of is Subject.PHASE:
        return _of_phase(measure, context.plan)
    if not context.allows_proofs:
        return None
    plan, reachability = context.plan, context.reachability
    definition, account = measure.definition, measure.definition.account
    if measure.copies:
        return _of_copies(measure, context)
    if account is Account.PREVENTIVE_JOBS:
        return _of_preventive_jobs(measure.subject, plan)
    if account is Account.COST and not plan.has_costs:
        return Finding.exactly(0.0, "the model has no costs.")
    if definition.per is Per.MEMBER_TIME and plan.crews[measure.subject].size == 0:
        return Finding.exactly(math.nan, "undefined, since the crew has no members.")
    if account is Account.CALL_OUTS and plan.crews[measure.subject].call_out is None:
        return Finding.exactly(0.0, "the crew is always here.")
    if definition.per is Account.ON_DUTY and plan.crews[measure.subject].size == 0:
        return Finding.exactly(math.nan, "undefined, since the crew has no members.")
    if reachability is None or definition.of in (Subject.PLACE, Subject.TRANSITION):
        return None
    if definition.of in (Subject.CREW, Subject.STOCK):
        return _of_idle_resource(measure, plan)
    if account is Account.COST and measure.subject != plan.system:
        return _of_own_cost(measure.subject, plan, reachability)
    if measure.definition.span is Span.FIRST_FAILURE:
        return _of_first_failure(measure.subject, reachability)
    return _of_failures(measure, reachability) or _of_outages(measure, reachability)


def _of_phase(measure: Measure, plan: Plan) -> Finding | None:
    phase, account = plan.phases[measure.subject], measure.definition.account
    if _is_nil(plan, phase, account):
        return Finding.exactly(0.0, f"the phase counts as {phase.counts_as.name.lower()}.")
    return None


def _is_nil(plan: Plan, phase: Phase, account: Account) -> bool:
    if account is Account.PHASE_DOWNTIME:
        is_stopped = any(shutdown.node == plan.system for shutdown in plan.shutdowns)
        return phase.counts_as is CountsAs.UP and not is_stopped
    return account is not Account.PHASE_TIME and phase.counts_as is not CountsAs.SYSTEM


def is_certain_part(plan: Plan, phase: Phase, account: Account) -> bool:
    """Say whether a phase's part of an account is the same in every mission."""
    stops = account is Account.PHASE_DOWNTIME and phase.counts_as is CountsAs.DOWN
    is_its_time = stops or account is Account.PHASE_TIME
    return _is_nil(plan, phase, account) or (is_its_time and has_fixed_dates(plan))


def _of_copies(measure: Measure, context: RunContext) -> Finding | None:
    proofs = []
    for copy in measure.copies:
        if (proof := prove(copy, context)) is None:
            return None
        proofs.append(proof)
    value = measure.pool([proof.interval.estimate[0] for proof in proofs])
    warnings = {proof.warning for proof in proofs}
    return Finding.exactly(value, warnings.pop() if len(warnings) == 1 else None)


def _of_preventive_jobs(node: int, plan: Plan) -> Finding | None:
    if any(task.preventive for unit in plan.units_beneath(node) for task in plan.units[unit].tasks):
        return None
    return Finding.exactly(0.0, "it has no preventive work.")


def _of_idle_resource(measure: Measure, plan: Plan) -> Finding | None:
    table = "crews" if measure.definition.of is Subject.CREW else "stocks"
    if is_called_on(plan, (table, measure.subject)):
        return None
    if measure.definition.per not in (Account.JOBS, Account.REQUESTS):
        return Finding.exactly(0.0)
    return Finding.exactly(math.nan, "undefined, since no work calls for it.")


def _of_own_cost(node: int, plan: Plan, reachability: Reachability) -> Finding | None:
    for number in plan.units_beneath(node):
        unit = plan.units[number]
        is_partial = any(mode.carries is not None for mode in unit.modes)
        if unit.tasks or unit.machine or is_partial or not reachability.never_fails(number):
            return None
    return Finding.exactly(0.0, "no work is ever done on it.")


def _of_first_failure(node: int, reachability: Reachability) -> Finding | None:
    if reachability.never_fails(node):
        return Finding.exactly(math.inf, "it can never fail.")
    return Finding.exactly(math.inf, MAY_NEVER_FAIL) if reachability.may_never_fail(node) else None


def _of_failures(measure: Measure, reachability: Reachability) -> Finding | None:
    if measure.definition.account not in (Account.FAILURES, Account.FAILED):
        return None
    value = math.inf if measure.definition.form is Form.INVERSE else 0.0
    if reachability.never_fails(measure.subject):
        return Finding.exactly(value, "it can never fail.")
    if measure.definition.span is Span.LONG_RUN and reachability.comes_to_rest(measure.subject):
        return Finding.exactly(value, "in the long run it stays as it is, and so fails no more.")
    return None


def _of_outages(measure: Measure, reachability: Reachability) -> Finding | None:
    account, per_outage = measure.definition.account, measure.definition.per is Account.OUTAGES
    of_outages = account in (Account.DOWNTIME, Account.DOWN, Account.OUTAGES)
    if of_outages and reachability.never_down(measure.subject):
        return Finding.exactly(math.nan if per_outage else 0.0, "it is never down.")
    steady = measure.definition.span is Span.LONG_RUN
    of_time = account in (Account.DOWNTIME, Account.SHORTFALL)
    if steady and of_time and reachability.ends_down(measure.subject):
        return Finding.exactly(math.inf if per_outage else 1.0, "it ends down for good.")
    return None
