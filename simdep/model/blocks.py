"""How units combine into a system."""

from typing import Annotated

from pydantic import Field

from simdep.model.base import Part, optional
from simdep.model.distributions import Time
from simdep.model.errors import ModelError
from simdep.model.fields import (
    Count,
    Dormancy,
    Duration,
    Flag,
    Number,
    PositiveCount,
    PositiveDuration,
    Probability,
    Reference,
    References,
    Share,
    Text,
)

Members = Annotated[list[Reference], Field(min_length=1)]

# For the key that sets each kind of block, the further keys that go with it.
_KINDS = {
    "series": (),
    "parallel": ("load",),
    "fails_if_any": (),
    "fails_if_all": (),
    "fails_unless": (),
    "fails_in_order": ("exclusive",),
    "fails_if_first": ("exclusive",),
    "network": (),
    "buffer": ("size", "holds", "start", "refill"),
    "standby": ("need", "running", "dormancy", "takeover", "failback", "rotate"),
    "fails_if": ("of",),
    "need": ("of", "load"),
}
_FURTHER_KEYS = dict.fromkeys(key for keys in _KINDS.values() for key in keys)


class Takeover(Part):
    """What happens when a spare is called on."""

    fails: Probability | None = optional(
        "The probability that a spare fails when called on", default="0"
    )
    bumpless: Probability | None = optional(
        "The probability of a takeover with no break", default="1 − `fails`, or 0 with `outage`"
    )
    outage: Time | None = optional(
        "The time lost in the remaining takeovers; required if any remain"
    )
    manual: Time | None = optional(
        "The time to change over by hand after a hidden failure", default="no takeover"
    )
    strikes: References | None = optional(
        "What a failed takeover breaks: a unit or a mode, named as within the member (`panel`, "
        "`diesel.no_start`), or a list for unlike members. Such a mode needs no life",
        default="the member's first unit and mode",
    )

    def _check(self) -> None:
        self._only_with("fails", "strikes")


class Network(Part):
    """Junctions joined by links, each `[junction, junction]` or `[junction, junction, node]`."""

    from_: Reference = Field(description="The junction at which a path starts")
    to: Reference = Field(description="The junction at which a path ends")
    links: list[list[Reference]] = Field(
        min_length=1,
        description="A list of `[junction, junction, node]`; without the node, a link never fails",
    )
    directed: Flag | None = optional(
        "Whether a link leads only from its first junction to its second", default="`false`"
    )

    def _check(self) -> None:
        for position, link in enumerate(self.links):
            if len(link) not in (2, 3):
                message = 'write a link as "[junction, junction, node]"; the node is optional.'
                raise ModelError(message, "links", position)


class Block(Part):
    """A node that is up or down according to its members. One key sets its kind."""

    description: Text | None = optional("Free text")
    series: Members | None = optional("Members; the block is up while every one is")
    parallel: Members | None = optional("Members; the block is up while any one is")
    need: PositiveCount | None = optional(
        "How many of `of` must be up; with `standby`, in service and up", default="1 in standby"
    )
    of: Members | None = optional("The members that `need` or `fails_if` counts")
    fails_if_any: Members | None = optional("Members; the block is down while any one is (OR gate)")
    fails_if_all: Members | None = optional(
        "Members; the block is down while every one is (AND gate)"
    )
    fails_if: PositiveCount | None = optional(
        "The block is down while at least this many of `of` are (voting gate)"
    )
    fails_unless: Reference | None = optional(
        "A node; the block is down while that is up (NOT gate)"
    )
    fails_in_order: Members | None = optional(
        "Members; the block is down while all are, if they last failed in the listed order "
        "(priority AND)"
    )
    fails_if_first: Members | None = optional(
        "Members; the block is down while the first is, if no other was down before it "
        "(priority OR)"
    )
    exclusive: Flag | None = optional(
        "With either priority gate: whether members that one event brings down are out of order",
        default="`false`",
    )
    network: Network | None = optional("Links; the block is up while a path joins two junctions")
    standby: Members | None = optional(
        "Members, of which some are in service and the rest are spares"
    )
    running: PositiveCount | None = optional(
        "How many members are kept in service", default="`need`"
    )
    dormancy: Dormancy | None = optional(
        "The speed at which spares age: `cold` (0), `hot` (1), or between. Required in standby"
    )
    takeover: Takeover | None = optional(
        "What happens when a spare is called on", default="flawless"
    )
    failback: Flag | None = optional(
        "Whether a repaired member takes back its place", default="`false`"
    )
    rotate: PositiveDuration | None = optional(
        "The duration between planned changeovers", default="never"
    )
    load: dict[Count, Number] | None = optional(
        "With `parallel` or `need`: the speed at which the units beneath age, by the number of "
        "members up, as in `{2: 1.4, 1: 3}`",
        default="speed 1",
    )
    buffer: Reference | None = optional(
        "A node whose flow the block stores; it is up while that is, or while it is not empty"
    )
    size: Number | None = optional("The volume that it stores: flow times `time_unit`")
    holds: Duration | None = optional(
        "In place of `size`: the time for which it could meet the highest demand"
    )
    start: Share | None = optional("How full it is at time 0", default="100%")
    refill: Duration | None = optional("The least time from empty to full", default="0")
    freeze: Flag | None = optional(
        "Whether all beneath the block stops ageing while it is down", default="`false`"
    )
    restart: Time | None = optional(
        "The time for which the block stays down after its members would have it up", default="0"
    )
    berth: Reference | None = optional(
        "A crew, such as a workshop's bays, of which the block must hold one for work beneath it",
        default="not needed",
    )
    count: Count | None = optional(
        "The number of copies of the block and all beneath it", default="one, unnumbered"
    )
    shares: list[Reference] | None = optional(
        "With `count`: the nodes that are not copied, nor anything beneath them"
    )

    @property
    def kind(self) -> str:
        """The key that sets the kind of this block, such as "series"."""
        return self._given(*_KINDS)[0]

    def _check(self) -> None:
        if not self._given(*_KINDS):
            raise ModelError(f"say what kind of block this is, with one of: {', '.join(_KINDS)}.")
        self._at_most_one(*(key for key in _KINDS if key != "need"))
        kind = self.kind
        for key in self._given(*_FURTHER_KEYS):
            if key != kind and key not in _KINDS[kind]:
                owners = " or ".join(f'"{k}"' for k, keys in _KINDS.items() if key in (k, *keys))
                self._refuse(f'does not go with "{kind}". It belongs in a {owners} block.', key)
        if "of" in _KINDS[kind] and self.of is None:
            raise ModelError(f'"{kind}" needs its members. List them in "of".', kind)
        if kind == "standby" and self.dormancy is None:
            raise ModelError(
                '"dormancy" is missing. Say how fast spares age: "hot", "cold" or a factor between.'
            )
        if kind == "buffer":
            self._exactly_one("size", "holds")
        self._only_with("count", "shares")
