"""The records that steer branching. They lie outside the world, so no branch undoes them."""

from __future__ import annotations

from dataclasses import dataclass

from simdep.engine.rules.sampling import Sampler

MOST_STEPS = 30  # a block that needs more failures than this is taken to need this many


@dataclass(eq=False)
class StockOut:
    """A rough chance that a stock runs out before what is on order arrives."""

    stock: int
    lead_time: float
    chances: tuple[float, ...]  # with 0, 1, ... parts on the shelf; the last for any more
    value: float = 0.0
    rise: float = 0.0  # if one more part is taken
    slope: float = 0.0


@dataclass(eq=False)
class Risk:
    """A rough chance that a node is down, if what is down now stays so."""

    node: int
    members: tuple[Risk, ...] = ()
    need: int = 0  # of them, below which it counts as down
    own: tuple[float, ...] = ()  # of a unit or a mode; of a machine, by its state
    # Of a net, with `own` as in `net_risks.NetRisks`:
    weights: tuple[float, ...] = ()
    keys: tuple[float, ...] = ()
    row: int = 0  # where its present marking's entries begin
    shortcut: float = 0.0  # the chance that a standby block goes down with one serving member
    stock_out: StockOut | None = None  # of a unit's spare parts
    waiting: float = 0.0  # what a stock-out adds to `own`
    value: float = 0.0
    slope: float = 0.0  # what the target's risk gains for each gain in this one
    forced: bool = False
    # Of a block, for its members' slopes:
    all_steps: float = 0.0
    all_but_one: float = 0.0


@dataclass(eq=False)
class JointFailure:
    """Units that fail together, by a shock or through a dependency."""

    victims: tuple[Risk, ...]
    trigger: Risk | None  # None for a shock
    chance: float
    danger: float = 0.0  # the target's risk once they have failed


@dataclass(eq=False)
class Channel:
    """An event with a continuous hazard, which a branch can be given at any moment."""

    subject: int  # a unit, or the common cause of `joint`
    way: int  # a mode; or a machine's next state
    state: int  # which a machine must be in; else -1
    law: Sampler
    outage: float  # about how long its effect lasts
    commonness: float  # about how often it happens in that time
    leaves: tuple[Risk, ...] = ()
    joint: JointFailure | None = None
    stock_out: StockOut | None = None  # which it brings nearer
    transition: int = -1  # of a net, among the world's; `way` is then 1 more than its number
    exposure: float = 0.0  # its cumulative hazard in the stretch at hand, if branches stand for it
    promise: float = 0.0


@dataclass(eq=False)
class Path:
    """The trunk, or a branch that is under way."""

    weight: float = 1.0
    floor: float = 0.0  # it ends when the danger falls below this
    threshold: float = 0.0  # its branches stand for it from here up
    newborn: bool = False
    muted: bool = False
    offspring: int = 0  # the branches yet to start in the stretch at hand
    mean_offspring: float = 0.0  # of that stretch
    delegates: bool = False  # branches stand for its next event
    promised: float = 0.0
    stretches: int = 0
    born_at: int = 0  # a reading of `Branching.events`


@dataclass(eq=False)
class Yield:
    """The target's weighted accounts from one mark to the next."""

    end: float = 0.0
    downtime: float = 0.0
    shortfall: float = 0.0
    failures: float = 0.0
    outages: float = 0.0
    first_failures: float = 0.0
    hits: float = 0.0  # not weighted


@dataclass(eq=False, kw_only=True)
class Branching:
    target: Risk
    risks: tuple[Risk, ...]  # members before their blocks
    joint_failures: tuple[JointFailure, ...]
    stock_outs: tuple[StockOut, ...]
    channels: tuple[Channel, ...]
    paths: tuple[Path, ...]
    yields: tuple[Yield, ...]
    sums: list[float]  # room for a block's symmetric sums
    producer: int = -1  # the target's place among the world's producers, if it has one
    state: int = 0  # the address of the world and the agenda
    state_words: int = 0
    saved: int = 0  # the address of room for a copy of them for each path
    depth: int = -1  # of the path under way
    danger: float = 0.0
    units_down: int = 0
    in_work: int = 0  # those of them that are being worked on
    events: int = 0
    down: float = 0.0  # the weight of the paths that end with the target down
