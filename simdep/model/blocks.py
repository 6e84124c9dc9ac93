"""How units combine into a system."""

from typing import Annotated

from pydantic import Field

from simdep.model.base import Part
from simdep.model.distributions import Time
from simdep.model.errors import ModelError
from simdep.model.fields import (
    Count,
    Dormancy,
    Flag,
    Number,
    PositiveCount,
    PositiveDuration,
    Probability,
    Reference,
    References,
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
    "fails_in_order": (),
    "network": (),
    "standby": ("need", "running", "dormancy", "takeover", "failback", "rotate"),
    "fails_if": ("of",),
    "need": ("of", "load"),
}
_FURTHER_KEYS = dict.fromkeys(key for keys in _KINDS.values() for key in keys)


class Takeover(Part):
    """What happens when a spare is called on."""

    fails: Probability | None = None
    bumpless: Probability | None = None
    outage: Time | None = None
    manual: Time | None = None
    strikes: References | None = None

    def _check(self) -> None:
        self._only_with("fails", "strikes")


class Network(Part):
    """Junctions joined by links, each `[junction, junction]` or `[junction, junction, node]`."""

    from_: Reference
    to: Reference
    links: list[list[Reference]] = Field(min_length=1)
    directed: Flag | None = None

    def _check(self) -> None:
        for position, link in enumerate(self.links):
            if len(link) not in (2, 3):
                message = 'write a link as "[junction, junction, node]"; the node is optional.'
                raise ModelError(message, "links", position)


class Block(Part):
    """A node that is up or down according to its members. One key sets its kind."""

    description: Text | None = None
    series: Members | None = None
    parallel: Members | None = None
    need: PositiveCount | None = None
    of: Members | None = None
    fails_if_any: Members | None = None
    fails_if_all: Members | None = None
    fails_if: PositiveCount | None = None
    fails_unless: Reference | None = None
    fails_in_order: Members | None = None
    network: Network | None = None
    standby: Members | None = None
    running: PositiveCount | None = None
    dormancy: Dormancy | None = None
    takeover: Takeover | None = None
    failback: Flag | None = None
    rotate: PositiveDuration | None = None
    load: dict[Count, Number] | None = None
    count: Count | None = None
    shares: list[Reference] | None = None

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
        self._only_with("count", "shares")
