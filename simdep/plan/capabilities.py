"""Which features each consumer of a plan handles. It declines all others.

To add a feature, add a line to the table. "no" is always safe. Write "yes" once the consumer is
right wherever the feature is used, or "some" if it is right in some cases and itself declines the
rest. `python -m docs.capability_table` then writes the manual's page.
"""

from collections.abc import Set
from enum import Enum, auto

from simdep.plan.features import Feature, features_of, touched, uses
from simdep.plan.indices import Address
from simdep.plan.tables import Plan


class Consumer(Enum):
    """Code that reasons about a plan. The comments say what it does when it declines."""

    INFLUENCES = auto()  # takes all that the feature touches to affect each other
    PARTS = auto()  # does not split the model into independent parts
    FORMULAS = auto()  # leaves that part to its Markov chain
    CHAIN = auto()  # refuses
    LUMPING = auto()  # keeps like units apart, where the feature touches them
    NUMERICAL = auto()  # refuses
    CUT_SETS = auto()  # refuses, and so does importance
    PRISM = auto()  # refuses
    SIMPLIFYING = auto()  # leaves the plan as it is, for the exact methods
    PROOFS = auto()  # claims no measure to be 0, infinite or undefined, and no run to be certain
    TIME_SCALES = auto()  # warns that the warm-up may be too short, and bounds no outage
    RARE_EVENTS = auto()  # runs plain replications
    SHORT_CUTS = auto()  # leaves the events of the units that it touches to the rules
    IDLE_SHIFTS = auto()  # handles every change of shift as an event
    REPORT = auto()  # says that the feature's rules are left out
    AUDIT = auto()  # warns that the textbook's model keeps the feature


class Stance(Enum):
    YES = "yes"
    SOME = "some"
    NO = "no"


_TABLE = """
                   INFLUENCES
                   |    PARTS
                   |    |    FORMULAS
                   |    |    |    CHAIN
                   |    |    |    |    LUMPING
                   |    |    |    |    |    NUMERICAL
                   |    |    |    |    |    |    CUT_SETS
                   |    |    |    |    |    |    |    PRISM
                   |    |    |    |    |    |    |    |    SIMPLIFYING
                   |    |    |    |    |    |    |    |    |    PROOFS
                   |    |    |    |    |    |    |    |    |    |    TIME_SCALES
                   |    |    |    |    |    |    |    |    |    |    |    RARE_EVENTS
                   |    |    |    |    |    |    |    |    |    |    |    |    SHORT_CUTS
                   |    |    |    |    |    |    |    |    |    |    |    |    |    IDLE_SHIFTS
                   |    |    |    |    |    |    |    |    |    |    |    |    |    |    REPORT
                   |    |    |    |    |    |    |    |    |    |    |    |    |    |    |    AUDIT

BASIC              yes  yes  yes  yes  yes  yes  yes  yes  yes  yes  yes  yes  some yes  yes  yes
DISTRIBUTIONS      yes  yes  some some yes  some yes  some yes  yes  yes  some yes  yes  yes  yes
MODES              yes  yes  some yes  yes  yes  yes  yes  yes  yes  yes  yes  no   yes  yes  yes
MODE_AGES          yes  yes  some yes  yes  some yes  yes  yes  yes  yes  yes  no   yes  yes  yes
INITIAL_AGE        yes  yes  some some yes  some yes  some yes  yes  yes  yes  yes  yes  yes  yes
RANDOM_AGE         yes  yes  some some yes  no   yes  some yes  yes  yes  no   yes  yes  yes  yes
FAILED_AT_START    yes  yes  some yes  yes  some yes  some yes  yes  yes  some yes  yes  yes  yes
HIDDEN_FAILURES    yes  yes  some yes  yes  yes  yes  yes  yes  yes  yes  yes  no   yes  yes  yes
DELAY              yes  yes  some yes  yes  yes  yes  yes  yes  yes  yes  yes  no   yes  yes  yes
IMPERFECT_WORK     yes  yes  some some yes  some yes  some yes  yes  yes  yes  no   yes  yes  yes
TASKS              yes  yes  some some yes  some yes  some yes  yes  yes  yes  no   yes  yes  yes
PREVENTIVE         yes  yes  some some yes  some yes  some yes  yes  yes  yes  no   yes  yes  yes
ON_CONDITION       yes  yes  no   some yes  no   yes  no   yes  yes  yes  some no   yes  yes  yes
OPPORTUNITY        yes  yes  no   some yes  no   yes  no   yes  yes  yes  yes  no   yes  yes  yes
LOCAL_OPPORTUNITY  no   no   no   no   no   no   some no   no   yes  yes  no   no   yes  yes  yes
DEFER              yes  yes  some yes  yes  yes  yes  yes  yes  yes  yes  yes  no   yes  yes  yes
MACHINE            yes  yes  no   yes  yes  yes  yes  yes  yes  yes  yes  some no   yes  yes  yes
DISCRETE_TIME      yes  yes  no   yes  yes  yes  yes  no   yes  yes  yes  some no   yes  yes  yes
PARTIAL_FAILURES   yes  yes  no   yes  yes  no   no   yes  yes  yes  yes  no   no   yes  yes  yes
DEGRADED_STATES    yes  yes  no   yes  yes  no   yes  yes  yes  yes  yes  no   no   yes  yes  yes
TRANSITION_JOBS    yes  yes  no   yes  yes  no   no   yes  yes  yes  yes  no   no   yes  yes  yes
NET                yes  yes  no   some no   some no   some no   yes  yes  some no   yes  yes  no
CREW               yes  yes  some yes  yes  yes  yes  yes  yes  yes  yes  yes  yes  yes  yes  yes
PREEMPTION         yes  yes  some yes  yes  yes  yes  yes  yes  yes  yes  yes  no   yes  yes  yes
SHIFTS             yes  yes  no   yes  yes  yes  yes  no   yes  yes  yes  yes  no   yes  yes  yes
TEAM               no   no   no   some yes  no   some no   no   yes  yes  no   no   yes  yes  yes
TRAVEL             no   no   no   some yes  no   some no   no   yes  yes  no   no   yes  yes  yes
LAST_START         no   no   no   no   no   no   some no   no   yes  yes  no   no   yes  yes  yes
ACCESS             no   no   no   some yes  no   some no   no   yes  yes  no   no   yes  yes  yes
WEATHER            no   no   no   no   no   no   some no   no   yes  yes  no   no   yes  yes  yes
UNBROKEN           no   no   no   no   no   no   some no   no   yes  yes  no   no   yes  yes  yes
CALL_OUT           no   no   no   some yes  no   some no   no   yes  yes  no   no   yes  yes  yes
BERTH              no   no   no   no   no   no   some no   no   yes  yes  no   no   yes  yes  yes
SHUTDOWN           no   no   no   some yes  no   no   no   no   yes  yes  no   no   yes  yes  yes
STOCK              yes  yes  no   yes  yes  yes  yes  yes  yes  yes  yes  yes  no   yes  yes  yes
PART_REPAIR        no   no   no   some yes  no   some no   no   yes  yes  no   no   yes  yes  yes
DEPOT              no   no   no   yes  yes  no   some no   no   yes  yes  no   no   yes  yes  yes
NEGATION           yes  yes  yes  yes  yes  yes  some yes  yes  yes  yes  yes  some yes  yes  yes
ORDER              yes  yes  some yes  yes  yes  some yes  yes  yes  yes  yes  some yes  yes  yes
PRIORITY_OR        yes  yes  no   yes  yes  yes  no   yes  yes  yes  yes  no   some yes  yes  yes
EXCLUSIVE_ORDER    yes  yes  no   yes  yes  yes  some yes  yes  yes  yes  no   some yes  yes  yes
NETWORK            yes  yes  yes  yes  yes  yes  yes  yes  yes  yes  yes  yes  some yes  yes  yes
STANDBY            yes  yes  some yes  yes  yes  some yes  yes  yes  yes  yes  no   yes  yes  yes
TAKEOVER           yes  yes  some yes  yes  yes  some yes  yes  yes  yes  yes  no   yes  yes  yes
ROTATION           yes  yes  some yes  yes  yes  some no   yes  yes  yes  yes  no   yes  yes  yes
LOAD_SHARING       yes  yes  no   yes  yes  yes  some yes  yes  yes  yes  yes  no   yes  yes  yes
COMMON_CAUSE       yes  yes  no   yes  yes  yes  some yes  yes  yes  yes  yes  yes  yes  yes  yes
DEPENDENCY         yes  yes  no   yes  yes  yes  some yes  yes  yes  yes  yes  some yes  yes  yes
RESTRICTION        yes  yes  no   yes  no   no   no   yes  yes  no   no   no   no   yes  yes  no
FREEZE             yes  yes  no   yes  yes  yes  some yes  yes  yes  yes  yes  no   yes  yes  yes
PHASES             no   no   no   some yes  no   no   no   no   yes  yes  no   no   no   yes  yes
PHASE_PROFILE      yes  no   no   no   yes  no   no   no   no   yes  yes  no   no   yes  yes  yes
PHASE_SPARES       yes  no   no   yes  no   no   no   no   no   yes  yes  no   no   yes  yes  yes
CAPACITY           yes  yes  yes  yes  yes  yes  yes  yes  yes  yes  yes  yes  yes  yes  yes  yes
DEMAND             yes  yes  yes  yes  yes  yes  yes  yes  yes  yes  yes  yes  some yes  yes  yes
DEMAND_PROFILE     yes  some yes  some yes  no   yes  no   yes  yes  yes  no   yes  yes  yes  yes
CAPACITY_PROFILE   yes  some yes  some yes  no   yes  no   yes  yes  yes  no   no   yes  yes  yes
AGEING_SPEED       yes  yes  no   yes  yes  no   no   no   no   yes  yes  no   no   yes  yes  yes
AGEING_PROFILE     yes  yes  no   no   yes  no   no   no   no   yes  yes  no   no   yes  yes  yes
SHUFFLING          yes  some yes  some yes  no   yes  no   yes  yes  yes  no   yes  yes  yes  yes
BUFFER             yes  no   no   no   yes  no   no   no   no   yes  yes  no   no   yes  yes  yes
BLOCK_FREEZE       yes  yes  no   yes  yes  no   no   no   no   yes  yes  no   no   yes  yes  yes
RESTART            yes  yes  no   yes  no   no   no   no   no   yes  yes  no   no   yes  yes  yes
SHARED_CAPACITY    yes  yes  yes  yes  yes  yes  yes  yes  yes  yes  yes  yes  no   yes  yes  yes
WORK_COSTS         yes  yes  yes  yes  yes  yes  yes  yes  yes  yes  yes  yes  no   yes  yes  yes
OTHER_COSTS        yes  yes  yes  yes  yes  yes  yes  yes  yes  yes  yes  yes  yes  yes  yes  yes
"""


def _read(table: str) -> dict[Feature, dict[Consumer, Stance]]:
    head, body = table.strip().split("\n\n")
    consumers = [Consumer[line.split()[-1]] for line in head.splitlines()]
    return {
        Feature[name]: dict(zip(consumers, map(Stance, words), strict=True))
        for name, *words in map(str.split, body.splitlines())
    }


STANCES = _read(_TABLE)
_ORDER = list(Feature)


def unhandled(plan: Plan, consumer: Consumer) -> list[Feature]:
    """List the features of a plan that a consumer must decline."""
    used = features_of(plan)
    refused = (f for f in used if STANCES.get(f, {}).get(consumer, Stance.NO) is Stance.NO)
    return sorted(refused, key=_ORDER.index)


def declined(plan: Plan, consumer: Consumer, within: Set[Address] | None = None) -> str | None:
    """Name a use of a feature that a consumer must decline: in the plan, or `within` some rows."""
    for feature in unhandled(plan, consumer):
        if within is None or not within.isdisjoint(touched(plan, feature)):
            every = uses(plan, feature)
            near = next((use for use in every if use.address in (within or ())), every[0])
            return near.describe(plan)
    return None
