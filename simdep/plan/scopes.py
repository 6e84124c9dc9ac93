"""Which copies counted blocks make, and which nodes a reference stands for.

A *home* is the chain of counted blocks, outermost first, that copy a name. A *scope* is one copy
of each of them, kept as the prefixes of names: ("", "pair.3.").
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from simdep.model import Block, Model, limits
from simdep.model.errors import Findings, KeyPath, ModelError, quoted, suggest
from simdep.model.quantities import in_dependency_order
from simdep.plan.context import Context

Home = tuple[str, ...]
Scope = tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Target:
    """The nodes that a reference stands for, in any scope of one home."""

    depth: int  # how many of the enclosing counted blocks copy them
    names: list[str]

    def within(self, scope: Scope) -> list[str]:
        return [scope[self.depth] + name for name in self.names]


class Scopes:
    """The names of a model, and the homes of each."""

    def __init__(self, model: Model, context: Context) -> None:
        self._model = model
        self._rank = {name: n for n, name in enumerate([*model.components, *model.blocks])}
        self.counts = _read_counts(model, context)
        self._uses = self._read_uses()
        self.order = in_dependency_order(self._uses, "blocks")
        """Every name, after those beneath it."""
        self._shared = self._read_shares()
        self._homes: dict[str, dict[Home, None]] = {name: {} for name in self.order}
        self._settle_homes()
        self._check_shares()

    def homes(self, name: str) -> list[Home]:
        return sorted(self._homes[name], key=lambda home: [self._rank[block] for block in home])

    def inside(self, name: str, home: Home) -> Home:
        """Return the home from which a block's references are read."""
        return (*home, name) if name in self.counts else home

    def copies(self, name: str, home: Home) -> list[tuple[str, Scope]]:
        """List the full name of each copy, with the scope inside it."""
        scopes: list[Scope] = [("",)]
        for counted in self.inside(name, home):
            numbers = range(1, self.counts[counted] + 1)
            scopes = [(*scope, f"{scope[-1]}{counted}.{n}.") for scope in scopes for n in numbers]
        if name in self.counts:
            return [(scope[-1].removesuffix("."), scope) for scope in scopes]
        return [(scope[-1] + name, scope) for scope in scopes]

    def facets(self, name: str) -> list[str]:
        """List the modes, the states or the "lost" that may follow a name."""
        if component := self._model.components.get(name):
            return list(component.modes or component.states or ())
        return ["lost"] if self._model.blocks[name].standby else []

    def knows(self, name: str) -> bool:
        return name in self._rank

    def names_a_node(self, junction: str) -> bool:
        return junction in self._rank or "." in junction

    def resolve(self, reference: str, home: Home = ()) -> Target:
        """Follow a path such as "pair.3.pump" or "brake.open" from inside a home."""
        name, *steps = reference.split(".")
        self._check_known(name)
        if "" in steps:
            raise ModelError(f'{quoted(reference)} has a stray ".". Remove it.')
        home = self._home_seen_from(name, home)
        self._check_not_copied(reference, name, home)
        depth, paths = len(home), [name]
        while True:
            if name in self.counts:
                numbers = self._numbers(name, steps)
                paths = [f"{path}.{number}" for path in paths for number in numbers]
            if not steps:
                return Target(depth, paths)
            step = steps.pop(0)
            paths = [f"{path}.{step}" for path in paths]
            if step in self.facets(name) and not steps:
                return Target(depth, paths)
            if name not in self.counts or (*home, name) not in self._homes.get(step, ()):
                raise self._no_such_step(name, home, ".".join([step, *steps]))
            name, home = step, (*home, name)

    def _numbers(self, name: str, steps: list[str]) -> range:
        count = self.counts[name]
        if not steps or not steps[0].isdecimal():
            return range(1, count + 1)
        step = steps.pop(0)
        if len(step) > 9 or not 1 <= int(step) <= count:
            raise ModelError(
                f'there is no {quoted(f"{name}.{step}")}: "{name}" has a count of {count}, '
                "and numbers start at 1."
            )
        return range(int(step), int(step) + 1)

    def _no_such_step(self, name: str, home: Home, step: str) -> ModelError:
        copied = [other for other, homes in self._homes.items() if (*home, name) in homes]
        options = self.facets(name) + copied
        hint = suggest(step, options) if options else f'Write "{name}" alone.'
        if step in self._rank and name in self._model.blocks:
            hint = f'It makes no copies of that. Write "{step}" alone.'
        elif step.isdecimal() and name not in self.counts and not options:
            hint = f'Give it a "count", or write "{name}" alone.'
        return ModelError(f'"{name}" has no {quoted(step)}. {hint}')

    def _check_known(self, name: str) -> None:
        if name not in self._rank:
            hint = suggest(name, self._rank)
            raise ModelError(f"there is no component or block {quoted(name)}. {hint}")

    def _check_not_copied(self, reference: str, name: str, home: Home) -> None:
        for other in self._homes[name]:
            if len(other) > len(home) and other[: len(home)] == home:
                blocks = other[len(home) :]
                raise ModelError(
                    f'"{name}" is copied by "{blocks[-1]}". From outside, write '
                    f'"{".1.".join([*blocks, reference])}" for one copy or '
                    f'"{".".join([*blocks, reference])}" for all, or list it in "shares".'
                )

    def _home_seen_from(self, name: str, home: Home) -> Home:
        while home and name in self._shared.get(home[-1], ()):
            home = home[:-1]
        return home

    def _references(self, block: Block) -> Iterator[tuple[KeyPath, str]]:
        if block.network is None:
            yield from listed_members(block)
            return
        for position, link in enumerate(block.network.links):
            for place, reference in enumerate(link):
                if place == 2 or self.names_a_node(reference):
                    yield ("network", "links", position, place), reference

    def _read_uses(self) -> dict[str, list[str]]:
        uses: dict[str, list[str]] = {name: [] for name in self._rank}
        findings = Findings()
        for name, block in self._model.blocks.items():
            for path, reference in self._references(block):
                with findings.at("blocks", name, *path):
                    self._check_known(head := reference.partition(".")[0])
                    uses[name].append(head)
        findings.raise_any()
        return uses

    def _beneath(self, names: list[str]) -> set[str]:
        """Collect the names and all beneath them."""
        found, pending = set(names), list(names)
        while pending:
            fresh = set(self._uses[pending.pop()]) - found
            found |= fresh
            pending += fresh
        return found

    def _read_shares(self) -> dict[str, set[str]]:
        shared = {}
        for name, block in self._model.blocks.items():
            if block.shares:
                heads = [reference.partition(".")[0] for reference in block.shares]
                shared[name] = self._beneath([head for head in heads if head in self._rank])
        return shared

    def _check_shares(self) -> None:
        findings = Findings()
        for name in self._shared:
            beneath = self._beneath(self._uses[name])
            for position, reference in enumerate(self._model.blocks[name].shares or ()):
                with findings.at("blocks", name, "shares", position):
                    self._check_share(name, reference, beneath)
        findings.raise_any()

    def _check_share(self, name: str, reference: str, beneath: set[str]) -> None:
        head = reference.partition(".")[0]
        self._check_known(head)
        if head not in beneath:
            raise ModelError(f'"{head}" is not beneath this block. Remove it from "shares".')
        for inner in sorted(beneath - self._shared[name], key=self._rank.__getitem__):
            copies = inner in self.counts and head not in self._shared.get(inner, ())
            if copies and head in self._beneath(self._uses[inner]):
                raise ModelError(f'"{head}" is copied by "{inner}". List it in its "shares" too.')
        if reference != head:
            blocks = self._model.blocks
            users = (blocks[user] for user in beneath | {name} if user in blocks)
            paths = {path for user in users for _, path in self._references(user)}
            unlisted = {p.partition(".")[0] for p in paths.difference(blocks[name].shares or ())}
            if reference not in paths or head in unlisted:
                raise ModelError(f'"{head}" is shared whole or not at all. Write "{head}" here.')

    def _settle_homes(self) -> None:
        """Hand homes down from the top, and stop as soon as they would make too many nodes."""
        units = nodes = 0
        for name in reversed(self.order):
            self._homes[name] = self._homes[name] or {(): None}
            section = "blocks" if name in self._model.blocks else "components"
            for home in self._homes[name]:
                inside = self.inside(name, home)
                copies = math.prod(self.counts[counted] or 1 for counted in inside)
                units += copies if section == "components" else 0
                nodes += copies * (1 + len(self.facets(name))) + len(self._uses[name]) * bool(home)
                _check_size(units, nodes, len(home), (section, name))
                for used in self._uses[name]:
                    self._homes[used][self._home_seen_from(used, inside)] = None


def listed_members(block: Block) -> list[tuple[KeyPath, str]]:
    """List the references of any block but a network, each with its place."""
    if lone := block.fails_unless or block.buffer:
        return [((block.kind,), lone)]
    key = "of" if block.of else block.kind
    return [((key, position), member) for position, member in enumerate(getattr(block, key))]


def _read_counts(model: Model, context: Context) -> dict[str, int]:
    counts = {}
    findings = Findings()
    for section in ("components", "blocks"):
        for name, part in getattr(model, section).items():
            if part.count is not None:
                with findings.at(section, name):
                    counts[name] = context.whole(part, "count")
    findings.raise_any()
    return counts


def _check_size(units: int, nodes: int, nesting: int, path: KeyPath) -> None:
    if units > limits.UNITS or nodes > limits.NODES:
        most = f"{limits.UNITS:,} units" if units > limits.UNITS else f"{limits.NODES:,} nodes"
        raise ModelError(f'with its copies, the model has over {most}. Lower a "count".', *path)
    if nesting > limits.COUNTED_NESTING:
        message = f"this is beneath more than {limits.COUNTED_NESTING} counted blocks. Nest fewer."
        raise ModelError(message, *path)
