"""How near the target is to failing. This only steers the effort: no estimate rests on it."""

from simdep.engine.rare.state import MOST_STEPS, Branching, Channel, Risk, StockOut
from simdep.engine.rules.elements import Stage
from simdep.engine.rules.net_state import Net
from simdep.engine.rules.networks import connectivity
from simdep.engine.rules.state import Node
from simdep.engine.rules.world import World
from simdep.plan.tables import Kind

MOST_WHILE_UP = 0.4


def assess(world: World, branching: Branching) -> None:
    """Work out the danger, and each node's part in it."""
    for stock_out in branching.stock_outs:
        weigh_stock(world, stock_out)
    for joint in branching.joint_failures:
        for victim in joint.victims:
            victim.forced = True
        weigh(world, branching)
        joint.danger = branching.target.value
        for victim in joint.victims:
            victim.forced = False
    weigh(world, branching)
    branching.danger = branching.target.value
    branching.target.slope = 1.0
    for joint in branching.joint_failures:
        gain = joint.chance * max(joint.danger - branching.target.value, 0.0)
        if joint.trigger is None:
            branching.danger += gain
        elif joint.trigger.value < 1.0:
            branching.danger += gain * joint.trigger.value
            joint.trigger.slope += gain
    if branching.target.value < 1.0:
        branching.danger = max(min(branching.danger, MOST_WHILE_UP), 1e-300)
    for number in range(len(branching.risks) - 1, -1, -1):
        pass_slope_down(branching.risks[number])


def weigh_stock(world: World, stock_out: StockOut) -> None:
    balance, last = world.stocks[stock_out.stock].balance, len(stock_out.chances) - 1
    stock_out.value = stock_out.chances[min(max(balance, 0), last)]
    stock_out.rise = stock_out.chances[min(max(balance - 1, 0), last)] - stock_out.value
    stock_out.slope = 0.0


def weigh(world: World, branching: Branching) -> None:
    branching.units_down = branching.in_work = 0
    for risk in branching.risks:
        node = world.nodes[risk.node]
        risk.slope = risk.all_steps = risk.all_but_one = 0.0
        if risk.forced or not node.up:
            risk.value = 1.0
            unit = node.unit
            if unit is not None:
                branching.units_down += 1
                branching.in_work += unit.job.work is not None and unit.job.stage == Stage.WORK
        elif node.unit is not None:
            machine = node.unit.machine
            if machine is not None and machine.net is not None:
                find_marking(machine.net, risk)
            risk.value = risk.own[0 if machine is None else machine.state + risk.row]
            if risk.stock_out is not None:
                risk.value += risk.waiting * risk.stock_out.value
        elif node.kind == Kind.NOT:
            risk.value = MOST_WHILE_UP
        else:
            weigh_block(branching, risk, node)


def find_marking(net: Net, risk: Risk) -> None:
    key, low, high = 0.0, 0, len(risk.keys)
    for place in range(len(risk.weights)):
        key += risk.weights[place] * net.places[place].tokens
    while low < high:
        middle = (low + high) >> 1
        if risk.keys[middle] < key:
            low = middle + 1
        else:
            high = middle
    if low < len(risk.keys) and risk.keys[low] != key:
        low = len(risk.keys)
    risk.row = low * (len(risk.own) // (len(risk.keys) + 1))


def weigh_block(branching: Branching, risk: Risk, node: Node) -> None:
    """Sum, over the sets of members whose failure would bring it down, their chance."""
    steps = 1 - max(risk.need, 1)
    total = 0.0
    for member in risk.members:
        if member.value < 1.0:
            steps += 1
            total += member.value
    if node.network is not None:
        steps = min(steps, connectivity(node.network))
    if steps <= 0:
        # It is still up in truth: the failures are joint ones, out of order, or only cut its flow.
        risk.value = 1.0 if node.members_up > 0 else MOST_WHILE_UP
        return
    steps = min(steps, MOST_STEPS)
    # In a crowd, repairs keep pace with failures, and the sum would overstate the chance.
    scale = 1.0 if steps == 1 else 1.0 / max(1.0, 2.0 * total)
    sums = branching.sums
    for count in range(1, steps + 1):
        sums[count] = 0.0
    for member in risk.members:
        if member.value < 1.0:
            for count in range(steps, 0, -1):
                sums[count] += sums[count - 1] * member.value * scale
    risk.all_steps = sums[steps]
    risk.all_but_one = sums[steps - 1]
    risk.value = min(sums[steps] + risk.shortcut * total, MOST_WHILE_UP)


def pass_slope_down(risk: Risk) -> None:
    if risk.value == 1.0:
        return
    if risk.stock_out is not None:
        risk.stock_out.slope += risk.slope * risk.waiting
    for member in risk.members:
        if 0.0 < member.value < 1.0:
            share = min(risk.all_but_one, risk.all_steps / member.value) + risk.shortcut
            member.slope += risk.slope * share


def danger_after(branching: Branching, channel: Channel) -> float:
    if channel.joint is not None:
        return channel.joint.danger
    danger = branching.danger
    if channel.stock_out is not None:
        danger += channel.stock_out.slope * channel.stock_out.rise
    for leaf in channel.leaves:
        value = 1.0 if channel.state < 0 else leaf.own[leaf.row + channel.way]
        danger += leaf.slope * (value - leaf.value)
    return danger
