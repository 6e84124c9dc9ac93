"""How demand, capacity and ageing change in steps."""

from simdep.plan.tables import Plan, Profile
from simdep.present import numbers
from simdep.present.page.rules.phrases import Findings, case, duration


def demand_and_capacity(plan: Plan) -> Findings:
    if plan.demand_profile:
        yield (
            "The demand follows a profile, and production is the volume delivered over the volume "
            "demanded. A demand just met is met, and shortfalls that touch are one.",
            _described(plan.demand_profile, plan),
        )
    for unit in plan.units:
        if unit.capacity_profile and plan.demand is not None:
            words = _described(unit.capacity_profile, plan)
            yield "The capacity of these follows a profile.", case(unit.name, words)


def ageing(plan: Plan) -> Findings:
    for unit in plan.units:
        if unit.ageing_profile or unit.ages != 1:
            words = unit.ageing_profile and _described(unit.ageing_profile, plan)
            yield (
                "These have a speed of ageing of their own, by which any other is multiplied.",
                case(unit.name, words or numbers.exact(unit.ages)),
            )


def _described(profile: Profile, plan: Plan) -> str:
    low, high = (numbers.exact(end(profile.values)) for end in (min, max))
    order = "repeating" if profile.repeat else "the last of which stays"
    if profile.stretch:
        order = f"drawn at random in stretches of {duration(profile.period, plan)}"
    steps = f"{len(profile.values):,} steps of {duration(profile.step, plan)}"
    return f"{low} to {high} in {steps}, {order}"
