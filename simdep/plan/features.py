"""The features that a plan can have, and where it uses them.

Each field of the tables, and each member of their enumerations, belongs to one feature. A row uses
a feature if one of those fields is not at its default, or holds one of those members. So new
behaviour gets a new field: a new meaning for an old one would go unseen.

A field of `Plan` bears on every unit. A table whose rows refer to all that they act on is
therefore listed under BASIC, and only its rows' fields under their feature.
"""

from collections import defaultdict
from collections.abc import Iterable
from enum import Enum
from functools import cache
from typing import Any, NamedTuple

from simdep.plan.indices import TABLES, Address, Column, columns, references, rows, values
from simdep.plan.tables import Plan
from simdep.plan.walks import once_per_plan, reachable


class Feature(Enum):
    """Each has words that can follow "has", and then classes with the fields that it owns."""

    BASIC = (
        "exponential lives and repairs, in series, parallel or votes",
        "Plan: name time_unit ticks horizon system costs measures warnings",
        "Plan: units nodes standbys networks loads common_causes dependencies crews stocks",
        "Plan: restrictions shared_flows",
        "Profile: values step repeat",
        "Plan: shutdowns berths",
        "Plan: places transitions",
        "Node: name kind members need detail root drives in_series",
        "NetElement: name unit number",
        "Unit: name component modes",
        "Mode: name life repair kijima",
        "Law: family parameters parts",
        "Kind: UNIT GATE",
        "Family: EXPONENTIAL",
    )
    DISTRIBUTIONS = (
        "times that are not exponential",
        "Family: FIXED WEIBULL LOGNORMAL NORMAL GAMMA UNIFORM TRIANGULAR EMPIRICAL",
        "Family: MIXTURE FIRST_OF",
    )
    MODES = "failure modes", "Kind: MODE"
    MODE_AGES = "modes with ages of their own", "Unit: renews_mode"
    INITIAL_AGE = "an age at the start", "Unit: age"
    RANDOM_AGE = "a distribution of ages at the start", "Unit: age_law"
    FAILED_AT_START = "a chance of starting failed", "Unit: failed_at_start start_mode"
    HIDDEN_FAILURES = "hidden failures", "Mode: coverage_in_service coverage_standby"
    DELAY = "a logistic delay", "Mode: delay"
    IMPERFECT_WORK = "imperfect repair or maintenance", "Mode: restoration", "Task: restoration"
    TASKS = (
        "inspections or other scheduled tasks",
        "Unit: tasks",
        "Task: clock every first phase duration offline modes detects kijima",
        "Clock: CALENDAR",
    )
    PREVENTIVE = "preventive maintenance", "Task: preventive reveals", "Clock: AGE"
    ON_CONDITION = "condition-based maintenance", "Task: warning", "Clock: CONDITION"
    OPPORTUNITY = "opportunistic maintenance", "Task: opportunity"
    LOCAL_OPPORTUNITY = "work on the occasion of another node's failure", "Task: opportunity_of"
    DEFER = "deferred work", "Task: defer"
    MACHINE = (
        "a state machine",
        "Unit: machine",
        "Machine: states up start transitions",
        "Transition: source target after",
        "Kind: STATE",
    )
    DISCRETE_TIME = "moves in discrete time", "Machine: step", "Transition: probability"
    PARTIAL_FAILURES = "partial failures", "Mode: carries offline"
    DEGRADED_STATES = "states with reduced capacity", "Machine: shares"
    TRANSITION_JOBS = "transitions that take work", "Transition: crew priority stock cost"
    NET = (
        "a Petri net",
        "Unit: net",
        "Net: places tokens transitions down_if capacity reads level",
        "NetTransition: name takes gives unless sets guard priority rate servers after resumes",
        "NetArc: place tokens",
        "Instruction: operator number place",
        "Operator: NUMBER PLACE NOT FLOOR ADD SUBTRACT MULTIPLY DIVIDE POWER MIN MAX LESS AT_MOST",
        "Operator: EQUAL AND OR",
    )
    CREW = "a crew", "Crew: name size", "Mode: crew priority", "Task: crew priority"
    PREEMPTION = "pre-emption", "Crew: preempt"
    SHIFTS = "shifts", "Crew: shift", "Shift: on_at_start changes finish"
    TEAM = "work for a team", "Mode: team", "Task: team", "Transition: team", "Need: crew members"
    TRAVEL = "travel", "Crew: travel"
    LAST_START = "a last start in the shift", "Crew: last_start", "LastStart: opens lasts"
    ACCESS = "access that depends on a node", "Crew: works_while"
    WEATHER = "weather limits", "Crew: works_if", "Limit: profile at_least at_most"
    UNBROKEN = "work that must be unbroken", "Crew: unbroken"
    CALL_OUT = "call-outs", "Crew: call_out", "CallOut: jobs delay cost stays"
    BERTH = "a berth", "Berth: node crew"
    SHUTDOWN = (
        "planned stops",
        "Shutdown: name node every first trigger opportunity duration crew team priority cost",
        "Shutdown: restores restoration",
        "Mode: wait_for",
    )
    STOCK = (
        "spare parts",
        "Stock: name initial lead_time reorder_at order",
        "Mode: stock",
        "Task: stock",
    )
    PART_REPAIR = "repairable parts", "Stock: repair", "PartRepair: duration share crew team cost"
    DEPOT = "supply from another stock", "Stock: supplier"
    NEGATION = "a negation", "Kind: NOT"
    ORDER = "an order of failures", "Kind: ORDER"
    PRIORITY_OR = "a priority OR gate", "Node: first_alone"
    EXCLUSIVE_ORDER = "an exclusive order of failures", "Node: exclusive"
    NETWORK = (
        "a network",
        "Network: junctions source sink links directed",
        "Link: tail head node",
        "Kind: NETWORK",
    )
    STANDBY = (
        "standby redundancy",
        "Standby: node lost level running failback starts units",
        "Unit: dormancy",
        "Kind: STANDBY LOST",
    )
    TAKEOVER = (
        "imperfect takeovers",
        "Standby: fails bumpless outage manual strikes",
        "Failure: unit mode",
    )
    ROTATION = "rotation of duty", "Standby: rotate"
    LOAD_SHARING = "load sharing", "Load: node factors units"
    COMMON_CAUSE = "common-cause failures", "CommonCause: name life members modes"
    DEPENDENCY = "dependent failures", "Dependency: trigger fails probability modes"
    RESTRICTION = "a sequence or a mutual exclusion", "Restriction: members ordered"
    FREEZE = "ageing that stops while the system is down", "Plan: freeze"
    PHASES = (
        "phases",
        "Plan: phases",
        "Phase: name duration system counts_as demand speeds work until_repaired next on_failure",
        "CountsAs: SYSTEM UP DOWN",
        "Speed: unit factor",
        "Kind: PHASED",
    )
    PHASE_PROFILE = "a demand that varies within a phase", "Phase: demand_profile"
    PHASE_SPARES = "spares that another phase puts to use", "Phase: drives", "Drive: node members"
    CAPACITY = "a capacity", "Unit: capacity"
    DEMAND = "a demand", "Plan: demand"
    DEMAND_PROFILE = "a demand that varies", "Plan: demand_profile"
    CAPACITY_PROFILE = "a capacity that varies", "Unit: capacity_profile"
    AGEING_SPEED = "a speed of ageing", "Unit: ages"
    AGEING_PROFILE = "a speed of ageing that varies", "Unit: ageing_profile"
    SHUFFLING = "a shuffled profile", "Profile: stretch source"
    BUFFER = (
        "a buffer",
        "Plan: buffers",
        "Node: buffer",
        "Buffer: size start refill",
        "Kind: BUFFER",
        "Operation: STORED",
    )
    BLOCK_FREEZE = "ageing that stops while a block is down", "Node: freeze"
    RESTART = "a restart", "Node: restart"
    SHARED_CAPACITY = (
        "capacity that several branches share",
        "SharedFlow: node terms",
        "Term: operation parts node seat",
        "Operation: FLOW LEAST SUM WHILE_UP WHILE_SERVING",
    )
    WORK_COSTS = "costs of work", "Mode: cost", "Task: cost", "Crew: work_cost", "Stock: unit_cost"
    OTHER_COSTS = (
        "costs of downtime, salaries or holding",
        "Costs: downtime lost_production lost_volume discount_rate",
        "Crew: salary",
        "Stock: holding_cost",
    )

    def __init__(self, words: str, *owned: str) -> None:
        self.words = words
        listed = (line.split(": ") for line in owned)
        self.owns = [(kind, name) for kind, names in listed for name in names.split()]

    def __repr__(self) -> str:
        return f"Feature.{self.name}"

    __hash__ = object.__hash__  # much quicker than an enumeration's own


_OWNERS = {owned: feature for feature in Feature for owned in feature.owns}


class Use(NamedTuple):
    feature: Feature
    address: Address | None  # None: the plan as a whole

    def describe(self, plan: Plan) -> str:
        """Say who has the feature, as in: "pump" has a logistic delay."""
        return f"{_holder(plan, self.address)} has {self.feature.words}"


def features_of(plan: Plan) -> frozenset[Feature]:
    return frozenset(_find_uses(plan))


def uses(plan: Plan, feature: Feature) -> list[Use]:
    """List the units, blocks, crews, stocks and other rows that use a feature, but for BASIC."""
    return [Use(feature, address) for address in _find_uses(plan).get(feature, ())]


def touched(plan: Plan, feature: Feature) -> set[Address]:
    """Give the rows that use a feature, those that it refers to, and all that those link to."""
    found = _find_uses(plan).get(feature, {})
    if None in found:
        return {address for address, _ in rows(plan)}
    return _linked(plan, {a for user, named in found.items() if user for a in (user, *named)})


def nodes_touched(plan: Plan, *features: Feature) -> set[int]:
    """Give the nodes that some features touch, and all beneath those."""
    addresses = (address for feature in features for address in touched(plan, feature))
    tops = (index for table, index in addresses if table == "nodes")
    return reachable(tops, lambda node: plan.nodes[node].members)


def is_called_on(plan: Plan, resource: Address) -> bool:
    """Say whether any row refers to a crew or a stock, or it to any."""
    return resource in _neighbours(plan)


def _linked(plan: Plan, addresses: Iterable[Address]) -> set[Address]:
    """Follow references both ways, as from a crew to its units, but not onward from a node."""

    def onward(address: Address) -> Iterable[Address]:
        return () if address[0] == "nodes" else _neighbours(plan).get(address, ())

    return reachable(addresses, onward)


@once_per_plan
def _neighbours(plan: Plan) -> dict[Address, list[Address]]:
    found = defaultdict(list)
    for address, row in rows(plan):
        for other in references(row):
            found[address].append(other)
            found[other].append(address)
    return dict(found)


_Found = dict[Feature, frozenset[Address]]
"""The features of a row, each with the rows that its fields refer to."""


@once_per_plan
def _find_uses(plan: Plan) -> dict[Feature, dict[Address | None, frozenset[Address]]]:
    found: dict[Feature, dict[Address | None, frozenset[Address]]] = {Feature.BASIC: {}}
    known: dict[int, _Found] = {}  # by identity: the copies of a component share their parts
    for address, row in ((None, plan), *rows(plan)):
        for feature, named in _features(row, known).items():
            users = found.setdefault(feature, {})
            users[address] = users.get(address, named) | named
    return found


def _features(row: Any, known: dict[int, _Found]) -> _Found:
    found: _Found = {}
    kind: type = type(row)
    for column, owner, members in _columns(kind):
        held = getattr(row, column.name)
        if owner is not Feature.BASIC and held != column.default:
            named = references(row, column.name) if column.refers_to else ()
            found[owner] = found.get(owner, frozenset()).union(named)
        if members:
            for member in values(held):
                if members[member] is not Feature.BASIC:
                    found.setdefault(members[member], frozenset())
        elif column.is_nested and held and not (kind is Plan and column.name in TABLES):
            for inner in values(held):
                if id(inner) not in known:
                    known[id(inner)] = _features(inner, known)
                for feature, others in known[id(inner)].items():
                    found[feature] = found.get(feature, others) | others
    return found


@cache
def _columns(kind: type) -> list[tuple[Column, Feature, dict[Enum, Feature]]]:
    """List the fields that can show a feature: each with its owner, and its members' owners."""
    listed = []
    for column in columns(kind):
        owner = _owner(kind, column.name)
        choices = list(column.holds) if issubclass(column.holds, Enum) else []
        if choices or column.is_nested or owner is not Feature.BASIC:
            listed.append((column, owner, {m: _owner(column.holds, m.name) for m in choices}))
    return listed


def _owner(kind: type, name: str) -> Feature:
    if (kind.__name__, name) not in _OWNERS:
        raise TypeError(f"{kind.__name__}.{name} belongs to no feature. List it in {__name__}.")
    return _OWNERS[kind.__name__, name]


def _holder(plan: Plan, address: Address | None) -> str:
    if address is None:
        return "the model"
    table, index = address
    if table == "nodes" and index < len(plan.units):
        return f'"{plan.units[index].component}"'
    row = getattr(plan, table)[index]
    name = plan.nodes[row.node].name if hasattr(row, "node") else getattr(row, "name", None)
    return f'"{name}"' if name else "the model"
