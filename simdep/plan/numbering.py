"""The number of each node, by its full name and by the references that stand for it."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from simdep.model import Model, limits
from simdep.model.errors import KeyPath, ModelError, quoted, under
from simdep.plan.scopes import Home, Scope, Scopes, Target


class Numbering:
    """Units come first. Every other node follows its members, and a facet what it belongs to."""

    def __init__(self, model: Model, scopes: Scopes) -> None:
        self.scopes = scopes
        self.names: list[str] = []
        self.numbers: dict[str, int] = {}
        self._memberships = 0
        self.units = {name: self._full_names(name) for name in model.components}
        """The names of each component's units."""
        for names in self.units.values():
            self._add(names)
        self.unit_count = len(self.names)
        for name in scopes.order:
            names = self.units[name] if name in self.units else self._full_names(name)
            if name not in self.units:
                self._add(names)
            self._add(f"{full}.{facet}" for full in names for facet in scopes.facets(name))

    def _full_names(self, name: str) -> list[str]:
        homes = self.scopes.homes(name)
        return [full for home in homes for full, _ in self.scopes.copies(name, home)]

    def _add(self, names: Iterable[str]) -> None:
        for name in names:
            if name in self.numbers:
                raise ModelError(f'two nodes would be called "{name}". Rename "lost".', "blocks")
            self.numbers[name] = len(self.names)
            self.names.append(name)

    def count_memberships(self, more: int) -> None:
        """Keep the lists of members, which may grow as a square, within their limit."""
        self._memberships += more
        if self._memberships > limits.MEMBERS:
            raise ModelError(
                f"with its copies, the model lists over {limits.MEMBERS:,} members in all. "
                'Lower a "count", or put members that recur into a block of their own.'
            )


@dataclass(frozen=True, slots=True)
class Viewpoint:
    """Where references are read from: inside one copy of a block or, by default, the top."""

    numbering: Numbering
    home: Home = ()
    scope: Scope = ("",)
    targets: dict[str, Target] = field(default_factory=dict)  # common to the scopes of a home

    def all(self, reference: str) -> list[int]:
        self.numbering.count_memberships(1)
        if reference not in self.targets:
            self.targets[reference] = self.numbering.scopes.resolve(reference, self.home)
        names = self.targets[reference].within(self.scope)
        self.numbering.count_memberships(max(len(names) - 1, 0))
        return [self.numbering.numbers[name] for name in names]

    def one(self, reference: str) -> int:
        nodes = self.all(reference)
        if not nodes:
            raise ModelError(f'{quoted(reference)} stands for no node, since a "count" is 0.')
        if len(nodes) > 1:
            example = self.targets[reference].names[0]
            raise ModelError(
                f"{quoted(reference)} stands for {len(nodes)} nodes, and one is needed here. "
                f'Name one, such as "{example}", or a block that combines them.'
            )
        return nodes[0]

    def nearest(self, reference: str) -> int:
        """Find one node, which may be a counted block around this place: then, this copy of it."""
        head, dot, rest = reference.partition(".")
        homes = self.numbering.scopes.homes(head) if self.numbering.scopes.knows(head) else []
        for depth in range(len(self.home), 0, -1):
            own = self.scope[depth].removesuffix(".") + dot + rest
            if self.home[depth - 1] == head and own in self.numbering.numbers:
                return self.numbering.numbers[own]
            if self.home[:depth] in homes:
                view = Viewpoint(self.numbering, self.home[:depth], self.scope[: depth + 1])
                return view.one(reference)
        return Viewpoint(self.numbering).one(reference)

    def distinct(self, references: Iterable[tuple[KeyPath, str]]) -> tuple[int, ...]:
        nodes: dict[int, None] = {}
        for path, reference in references:
            with under(*path):
                for node in self.all(reference):
                    if node in nodes:
                        name = self.numbering.names[node].removeprefix(self.scope[-1])
                        raise ModelError(
                            f'"{name}" is listed twice. For several like units, use "count".'
                        )
                    nodes[node] = None
        return tuple(nodes)
