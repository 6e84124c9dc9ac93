"""A model as a picture: its block diagram, its fault tree or its Markov chain."""

from matplotlib.axes import Axes

from simdep.exact.chain.diagram import MOST_STATES, state_diagram
from simdep.model import Model, ModelError
from simdep.plan.laws import Family
from simdep.plan.lowering import lower
from simdep.plan.measures import find_node
from simdep.plan.tables import Plan
from simdep.present.plots import canvas
from simdep.present.plots.blocks import draw_blocks
from simdep.present.plots.chain import draw_chain
from simdep.present.plots.fault_tree import draw_fault_tree
from simdep.present.plots.net import draw_net

_KINDS = ("blocks", "tree", "chain", "net")


def draw(
    model: Model, kind: str | None = None, *, node: str | None = None, ax: Axes | None = None
) -> Axes:
    """Draw the system, or another node, as "blocks", a fault "tree", a Markov "chain" or a "net".

    By default, a fault-tree gate gives a tree, a state machine its chain, a Petri net itself, and
    any other node blocks.
    Raises NoExactMethod if there is no chain, or if it is too large to draw.
    """
    plan = lower(model)
    top = plan.system if node is None else find_node(node, plan)
    kind = _usual_kind(model, plan, top) if kind is None else kind
    canvas.check_kind(kind, _KINDS)
    if kind == "chain":
        diagram = state_diagram(plan, top)
        draw_chain(ax := canvas.axes(ax), diagram, plan.time_unit)
    elif kind == "net":
        nets = [unit for unit in plan.units_beneath(top) if plan.units[unit].net]
        if len({plan.units[unit].component for unit in nets}) != 1:
            message = f'"{plan.nodes[top].name}" holds {len(nets) or "no"} Petri nets.'
            raise ModelError(f'{message} Name a component with "places" by --node.')
        written = model.components[plan.units[nets[0]].component]
        draw_net(ax := canvas.axes(ax), plan, nets[0], written)
    else:
        (draw_blocks if kind == "blocks" else draw_fault_tree)(ax := canvas.axes(ax), plan, top)
    return ax


def _usual_kind(model: Model, plan: Plan, top: int) -> str:
    if top < len(plan.units) and plan.units[top].net:
        return "net"
    machine = plan.units[top].machine if top < len(plan.units) else None
    if machine and len(machine.states) <= MOST_STATES:
        laws = [move.after for move in machine.transitions if move.after]
        return "chain" if all(law.family is Family.EXPONENTIAL for law in laws) else "blocks"
    names = [part for part in plan.nodes[top].name.split(".") if not part.isdecimal()]
    block = model.blocks.get(names[-1]) if names else None
    return "tree" if block and block.kind.startswith("fails_") else "blocks"
