"""A model's structure cut down to what one picture can show: like parts folded, depth limited."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache

from simdep.plan.tables import Kind, Node, Plan

_MOST_BOXES = 40
_MOST_DEPTH = 6
_MOST_LINKS = 24
_FEW = 4  # so many copies are drawn one by one, if there is room
_MARKS = {
    "×": "× n: n copies, each a member of its block or gate.",
    "shared": "Shared: one and the same node, wherever it appears.",
}


@dataclass(frozen=True)
class Branch:
    """A node as drawn. One with no members is a box."""

    name: str
    note: str = ""
    node: Node | None = None  # None for a box that stands for several different nodes
    members: tuple["Branch", ...] = ()
    copies: int = 1

    @property
    def boxes(self) -> int:
        return sum(member.boxes for member in self.members) or 1

    def walk(self) -> Iterator["Branch"]:
        yield self
        for member in self.members:
            yield from member.walk()


def outline(plan: Plan, top: int, *, most: int = _MOST_BOXES) -> Branch:
    """Give the fullest outline that has at most so many boxes."""
    attempts = [(_MOST_DEPTH, _FEW), *((depth, 1) for depth in range(_MOST_DEPTH, 0, -1))]
    for depth, few in attempts:
        branch = _Folder(plan, top, few, most).branch(top, depth)
        if branch.boxes <= most:
            break
    return branch


def notes_on(plan: Plan, tree: Branch) -> list[str]:
    """Explain the marks in a diagram, and name the couplings that it cannot show."""
    marks = " ".join(branch.note for branch in tree.walk())
    notes = [text for mark, text in _MARKS.items() if mark in marks]
    couplings = {
        "common causes": plan.common_causes,
        "dependent failures": plan.dependencies,
        "restrictions": plan.restrictions,
        "load sharing": plan.loads,
        "shutdowns": plan.shutdowns,
    }
    if unseen := [name for name, rows in couplings.items() if rows]:
        notes.append(f"Not drawn: the model's {', '.join(unseen)}.")
    return notes


def rule_of(node: Node) -> str:
    """Say in a few words when a block is up."""
    extras = ("restart" if node.restart else "", "freezes" if node.freeze else "")
    return ", ".join(filter(None, (_kind_of(node), *extras)))


def _kind_of(node: Node) -> str:
    count = len(node.members)
    match node.kind:
        case Kind.GATE if node.need == count:
            return "series"
        case Kind.GATE:
            return "parallel" if node.need == 1 else f"{node.need:,} of {count:,} needed"
        case Kind.STANDBY:
            return f"standby, {node.need:,} of {count:,} needed"
        case Kind.NOT:
            return "up while this is down"
        case Kind.ORDER:
            return (
                "fails if the first does so first"
                if node.first_alone
                else "fails only in this order"
            )
        case Kind.BUFFER:
            return "buffer"
        case Kind.LOST:
            return "but for takeovers"
        case Kind.PHASED:
            return "one after another, each in its own phases"
    return "network"


class _Folder:
    def __init__(self, plan: Plan, top: int, few: int, most: int) -> None:
        self._plan, self._few, self._most = plan, few, most
        self.branch = cache(self._branch)
        self._parents: dict[int, int] = defaultdict(int)
        for index in range(top, -1, -1):  # members come before their blocks
            node = plan.nodes[index]
            if (index == top or self._parents[index]) and node.kind not in (Kind.MODE, Kind.STATE):
                for member in node.members:
                    self._parents[member] += 1

    def _branch(self, index: int, depth: int, name: str = "", copies: int = 1) -> Branch:
        plan = self._plan
        node = plan.nodes[index]
        notes = [f"× {copies:,}"] if copies > 1 else []
        notes += ["shared"] if self._parents[index] > 1 else []
        tangled = node.kind is Kind.NETWORK and len(plan.networks[node.detail].links) > _MOST_LINKS
        if node.kind in (Kind.UNIT, Kind.MODE, Kind.STATE):
            members: tuple[Branch, ...] = ()
        elif depth == 0 or tangled:
            members, count = (), len(plan.units_beneath(index))
            notes.append(f"{count:,} units" if count > 1 else "block")
        elif node.kind is Kind.NETWORK:
            members = tuple(self.branch(member, 0) for member in node.members)
        elif node.kind is Kind.PHASED:
            members = tuple(self._in_phases(m, depth - 1) for m in node.members[: self._most])
        else:
            members = self._members(node, depth - 1)
        return Branch(name or node.name, ", ".join(notes), node, members, copies)

    def _in_phases(self, index: int, depth: int) -> Branch:
        """Give a branch with the names of the phases that need it."""
        branch = self.branch(index, depth)
        names = [phase.name for phase in self._plan.phases if phase.needs == index] or ["none"]
        listed = f"in {', '.join(names[:_FEW])}{', …' * (len(names) > _FEW)}"
        return replace(branch, note=", ".join(filter(None, (listed, branch.note))))

    def _members(self, node: Node, depth: int) -> tuple[Branch, ...]:
        alike = defaultdict(list)
        for member in node.members:
            alike[_family(self._plan.nodes[member].name)].append(member)
        members = []
        for member in node.members:
            name = self._plan.nodes[member].name
            group = alike[_family(name)]
            if len(group) <= self._few or node.kind is Kind.ORDER:
                members.append(self.branch(member, depth))
            elif member == group[0]:
                members.append(self.branch(member, depth, _family(name), len(group)))
        if len(members) > self._most:
            rest = sum(member.copies for member in members[self._most - 1 :])
            members[self._most - 1 :] = [Branch(f"{rest:,} more", copies=rest)]
        return tuple(members)


def _family(name: str) -> str:
    """Give the name that the copies of a component or block share."""
    return re.sub(r"\.\d+$", "", name)
