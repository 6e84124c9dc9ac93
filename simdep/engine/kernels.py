"""The two builds of the compiled loop. Nothing here imports Numba, which is slow.

Most models need only the basic one, which compiles sooner and runs faster, since it leaves out the
rules of the less usual features and every test for them. Both give the same results.
"""

from enum import Enum

from simdep.engine.rules.state import Crew, Job, Machine, ModeAge, Node, Unit, Work
from simdep.engine.rules.world import World
from simdep.plan.features import Feature, features_of
from simdep.plan.tables import Plan


class Build(Enum):
    BASIC = "basic"
    FULL = "full"


class LeftOutError(Exception):
    """The basic loop has come to a rule that it leaves out."""


_BASIC_FEATURES = """
    BASIC DISTRIBUTIONS MODES MODE_AGES INITIAL_AGE RANDOM_AGE FAILED_AT_START HIDDEN_FAILURES DELAY
    IMPERFECT_WORK TASKS PREVENTIVE ON_CONDITION OPPORTUNITY DEFER MACHINE DISCRETE_TIME CREW
    PREEMPTION SHIFTS STOCK NEGATION ORDER NETWORK STANDBY TAKEOVER ROTATION LOAD_SHARING
    COMMON_CAUSE DEPENDENCY FREEZE CAPACITY DEMAND SHARED_CAPACITY WORK_COSTS OTHER_COSTS
"""

FIXED_FIELDS: dict[type, dict[str, object]] = {
    World: {
        **dict.fromkeys(("shutdowns", "berths", "watched_berths", "schedules", "buffers"), ()),
        **dict.fromkeys(("work_barred", "overtime", "follows_jobs"), False),
        **dict.fromkeys(("places", "transitions"), ()),
        "phasing": None,
    },
    Node: {"stoppage": None, "stops": 0, "watched": False, "holding": False},
    Unit: {"ages": None, "jobs": (), "berths": (), "stops": 0, "dismantled": 0},
    Crew: {"organised": False},
    Job: {"timer": None, "purpose": 0, "number": -1, "travelling": False},
    Machine: {"net": None},
    ModeAge: {"job": None},
    Work: {"wait_for": -1},
}
"""What the basic loop takes as constant. Any other value sends a model to the full one."""

LEFT_OUT = (
    *("berths", "buffers", "call_outs", "draws", "partial_failures", "phase_accounts", "phases"),
    *("restarts", "schedules", "shutdowns", "teams", "firing", "formulas", "nets"),
)
"""The modules of the rules that it leaves out, apart from their `hot` functions."""


def build_for(plan: Plan) -> Build:
    basic = {Feature[name] for name in _BASIC_FEATURES.split()}
    return Build.BASIC if features_of(plan) <= basic else Build.FULL


def has_fixed_values(record: object) -> bool:
    fixed = FIXED_FIELDS.get(type(record), {})
    return all(getattr(record, name) == value for name, value in fixed.items())
