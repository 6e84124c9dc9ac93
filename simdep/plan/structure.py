"""The nodes of a model: its units, their modes and states, and every copy of its blocks."""

from dataclasses import replace

from simdep.model import Block, Model, Phase
from simdep.model.errors import Findings, ModelError, under
from simdep.model.quantities import COUNT, NUMBER
from simdep.plan.buffers import lower_buffer
from simdep.plan.context import Context
from simdep.plan.distributions import lasting_law
from simdep.plan.networks import lower_network, members_of
from simdep.plan.numbering import Numbering, Viewpoint
from simdep.plan.scopes import Scopes, listed_members
from simdep.plan.standby import lower_standby
from simdep.plan.tables import Kind, Load, Network, Node, Standby


class Structure:
    """The rows that each block gives by itself, in listed order."""

    def __init__(self, model: Model, context: Context) -> None:
        self._context = context
        self.numbering = Numbering(model, Scopes(model, context))
        self.top = Viewpoint(self.numbering)
        self.standbys: list[Standby] = []
        self.networks: list[Network] = []
        self.loads: list[Load] = []
        self.dormancies: dict[int, tuple[float, str]] = {}
        """For each standby node, its dormancy and the name of its block."""
        self._nodes: dict[str, Node] = {}
        for name, component in model.components.items():
            self._add_units(name, Kind.STATE if component.states else Kind.MODE)
        findings = Findings()
        for name, block in model.blocks.items():
            with findings.at("blocks", name):
                self._add_copies(name, block)
        with findings.at("system"):
            self.usual_system = self._named(model.system, None)
        findings.raise_any()
        self.phase_systems: dict[str, int | None] = {}
        for name, phase in model.phases.items():
            with findings.at("phases", name):
                self.phase_systems[name] = self._system_of(phase)
        findings.raise_any()
        self.nodes = [self._nodes[name] for name in self.numbering.names]
        if self.usual_system is None or model.phases:
            self.system = len(self.nodes)
            self.nodes.append(self._phased_node(model))
        else:
            self.system = self.usual_system

    def _named(self, raw: str | None, default: int | None) -> int | None:
        return default if raw is None else self.top.one(self._context.values.text(raw))

    def _system_of(self, phase: Phase) -> int | None:
        with under("system"):
            system = self._named(phase.system, self.usual_system)
        if system is None and phase.counts_as is None:
            raise ModelError(
                'it is not said what this phase needs. Give it a "system" or a "counts_as", or '
                'give the model a "system".'
            )
        return system

    def _phased_node(self, model: Model) -> Node:
        name = "system"
        while name in self.numbering.numbers or name in model.phases:
            name = f"phased {name}"
        systems = dict.fromkeys(self.phase_systems.values())
        return Node(name, Kind.PHASED, tuple(node for node in systems if node is not None))

    def _add(self, node: Node) -> None:
        self._nodes[node.name] = node

    def _add_units(self, component: str, kind: Kind) -> None:
        facets = self.numbering.scopes.facets(component)
        for name in self.numbering.units[component]:
            self._add(Node(name, Kind.UNIT))
            for detail, facet in enumerate(facets):
                self._add(
                    Node(f"{name}.{facet}", kind, (self.numbering.numbers[name],), detail=detail)
                )

    def _add_copies(self, name: str, block: Block) -> None:
        scopes = self.numbering.scopes
        freeze = self._context.flag(block, "freeze")
        restart = lasting_law(block, "restart", self._context)
        for home in scopes.homes(name):
            inside = Viewpoint(self.numbering, scopes.inside(name, home))
            for full, scope in scopes.copies(name, home):
                node = self._node(full, block, replace(inside, scope=scope))
                node = replace(node, freeze=freeze, restart=restart) if freeze or restart else node
                if node.kind is Kind.STANDBY:
                    self._add_standby(node, name, block)
                if block.load:
                    self._add_load(node, block.load)
                self._add(node)

    def _node(self, name: str, block: Block, view: Viewpoint) -> Node:
        if block.network is not None:
            with under("network"):
                network = lower_network(block.network, view, self._context)
            self.networks.append(network)
            return Node(name, Kind.NETWORK, members_of(network), detail=len(self.networks) - 1)
        if block.fails_unless is not None:
            with under("fails_unless"):
                return Node(name, Kind.NOT, (view.one(block.fails_unless),))
        if block.buffer is not None:
            with under("buffer"):
                member = view.one(block.buffer)
            return Node(name, Kind.BUFFER, (member,), 1, buffer=lower_buffer(block, self._context))
        kind = block.kind
        members = view.distinct(listed_members(block))
        if not members:
            raise ModelError('this has no members, since their "count" is 0.', kind)
        if kind in ("fails_in_order", "fails_if_first"):
            first_alone, exclusive = (
                kind == "fails_if_first",
                self._context.flag(block, "exclusive"),
            )
            return Node(name, Kind.ORDER, members, first_alone=first_alone, exclusive=exclusive)
        need = self._need(block, kind, len(members))
        if kind == "standby":
            return Node(name, Kind.STANDBY, members, need, detail=len(self.standbys))
        return Node(name, Kind.GATE, members, need, in_series=kind in ("series", "fails_if_any"))

    def _need(self, block: Block, kind: str, members: int) -> int:
        if kind in ("series", "fails_if_any"):
            return members
        key = "fails_if" if kind == "fails_if" else "need"
        number = self._context.whole(block, key, 1)
        if number > members:
            raise ModelError(
                f"{number} is more than the members listed: {members}. Lower it, or add members.",
                key,
            )
        return members - number + 1 if kind == "fails_if" else number

    def _add_standby(self, node: Node, name: str, block: Block) -> None:
        lost = f"{node.name}.lost"
        number, lost_number = self.numbering.numbers[node.name], self.numbering.numbers[lost]
        self.dormancies[number] = (self._context.number(block, "dormancy"), name)
        self.standbys.append(lower_standby(block, node, number, lost_number, self._context))
        self._add(Node(lost, Kind.LOST, (number,), detail=node.detail))

    def _add_load(self, node: Node, load: dict[float | str, float | str]) -> None:
        # With no member up, only the units inside a member that is a block can still age.
        least = int(all(member < self.numbering.unit_count for member in node.members))
        factors: dict[int, float] = {}
        for raw, factor in load.items():
            with under("load", str(raw)):
                up = int(self._context.values.exact(raw, COUNT))
                if not least <= up <= len(node.members):
                    raise ModelError(
                        f"each key is a number of members up, from {least} to {len(node.members)}."
                    )
                if up in factors:
                    raise ModelError(f"the load with {up} up is given twice. Keep one.")
                factors[up] = float(self._context.values.exact(factor, NUMBER))
        speeds = tuple(factors.get(up, 1.0) for up in range(len(node.members) + 1))
        self.loads.append(Load(self.numbering.numbers[node.name], speeds, units=()))
