"""Small random models that have a Markov chain: exponential phases and fixed dates, in any mix.

Rates are high and alike, so that every rule comes into play within a short mission.
"""

import random


class _Dice(random.Random):
    def one_of(self, *options):
        return self.choice(options)

    def some(self, chance, **keys):
        return {key: value for key, value in keys.items() if self.random() < chance}

    def time(self, *means):
        law = {"dist": "exponential"} if self.random() < 0.9 else {"dist": "erlang", "stages": 2}
        return law | {"mean": self.choice(means)}

    def few(self, names, most):
        return self.sample(names, self.randint(min(2, len(names)), min(most, len(names))))


def _work(dice):
    keys = dice.some(0.5, crew=dice.one_of("fitters", "fitters", "sparks"), cost=dice.one_of(3, 10))
    return keys | (dice.some(0.6, priority=dice.one_of(1, 2)) if "crew" in keys else {})


def _task(dice):
    task = {"every": dice.one_of(6, 8, 12, dice.time(6, 12))}
    task |= dice.one_of({}, {}, {"first": dice.one_of(0, 2)})
    task |= dice.some(0.6, duration=dice.time(1, 3), offline=dice.one_of(True, False))
    return task | _work(dice)


def _preventive(dice):
    task = _task(dice) | {"clock": "calendar"}
    if isinstance(task["every"], dict) and "first" not in task:
        task["clock"] = dice.one_of("calendar", "age", "age")
    task |= dice.some(0.4, restoration=dice.one_of(0, 0.5), reveals=False)
    return task | dice.some(0.3, stock="shelf", defer=True)


def _failure(dice):
    repair = dice.time(1, 3, 5) if dice.random() < 0.85 else {"dist": "fixed", "value": 0}
    keys = {"life": dice.time(5, 10, 20)} | dice.some(0.9, repair=repair)
    by_role = {"in_service": dice.one_of(1, 0.5), "standby": dice.one_of(0, 0.5)}
    keys |= dice.some(0.5, coverage=dice.one_of(0, 0.6, by_role))
    if "repair" in keys:
        keys |= _work(dice) | dice.some(0.15, delay=dice.time(1, 3), stock="shelf")
    return keys


def _machine(dice):
    moves = [{"from": a, "to": b} for a, b in ("ab", "bc", "ca", "ba")]
    machine = {"states": {"a": "up", "b": "up", "c": "down"}, "start": dice.choice("aac")}
    if dice.random() < 0.3:
        return machine | {"step": 4, "transitions": [m | {"probability": 0.4} for m in moves]}
    return machine | {"transitions": [m | {"rate": dice.one_of(0.2, 0.5)} for m in moves]}


def _component(dice, count):
    component = {"count": count} | dice.some(0.7, capacity=dice.one_of(30, 60))
    kind = dice.random()
    if kind < 0.06:
        return component | _machine(dice)
    if kind < 0.3:
        own = dice.some(0.3, inspection=_task(dice))
        component["modes"] = {"a": _failure(dice), "b": _failure(dice) | own}
        component["renews"] = dice.one_of("mode", "mode", "unit")
    else:
        component |= _failure(dice)
    inspection = _task(dice) | dice.some(0.4, detects=dice.one_of(0.6, 0.6, 0))
    if "first" not in inspection and inspection["every"] in (6, 12):
        inspection |= dice.some(0.4, stagger=True)
    preventive = [_preventive(dice) for _ in range(dice.one_of(1, 1, 2))]
    if component.get("renews") == "mode":
        preventive = [task | dice.some(0.7, modes=dice.choice("ab")) for task in preventive]
    component |= dice.some(0.25, inspection=inspection, preventive=preventive)
    component["dormancy"] = dice.one_of("hot", "cold", 0.5)
    starter = dice.choice([component, *component.get("modes", {}).values()])
    starter |= dice.some(0.2, failed_at_start=0.4)
    return component


def _standby(dice, members):
    running = dice.randint(1, max(len(members) - 1, 1))
    takeover = dice.some(0.4, fails=0.3, manual=dice.time(1, 3), outage=dice.time(1, 3))
    if "fails" in takeover and (units := [member for member in members if member[0] == "c"]):
        takeover |= dice.some(0.5, strikes=dice.choice(units))
    if "outage" in takeover:
        takeover |= dice.some(0.5, bumpless=0.3)
    block = {"standby": members, "running": running, "need": dice.randint(1, running)}
    block |= dice.some(0.3, failback=True) | dice.some(0.15, rotate=dice.one_of(6, 8))
    return block | {"dormancy": "cold", "takeover": takeover}


def _block(dice, members):
    if dice.random() < 0.55:
        return _standby(dice, members)
    k = dice.randint(1, len(members))
    ends = [("in", "mid"), ("mid", "out"), ("in", "out"), ("out", "mid")]
    links = [[*pair, member] for pair, member in zip(ends, members, strict=False)]
    return dice.one_of(
        {"series": members},
        {"series": members},
        {"parallel": members},
        {"parallel": members, "load": {1: 2.5}},
        {"need": k, "of": members, "load": {k: 3}},
        {"fails_if": k, "of": members},
        {"fails_in_order": members},
        {"fails_unless": members[0]},
        {"network": {"from": "in", "to": "out", "links": links, "directed": dice.random() < 0.5}},
    )


def _blocks(dice, nodes):
    """Build upwards, mostly from nodes that nothing uses yet, but sharing some."""
    blocks, unused = {}, list(nodes)
    for name in ["b0", "b1", "b2"][: dice.one_of(1, 2, 2, 3, 3)]:
        members = dice.few(unused if len(unused) > 1 and dice.random() < 0.6 else nodes, 3)
        blocks[name] = _block(dice, members)
        top = f"{name}.lost" if "standby" in blocks[name] and dice.random() < 0.15 else name
        unused = [node for node in unused if node not in members] + [top]
        nodes = [*nodes, top]
    if len(unused) > 1 and dice.random() < 0.7:
        blocks["top"] = {dice.one_of("series", "parallel"): unused}
    return blocks


def _resources(dice):
    def crew():
        shift = {"from": "02:00", "to": "14:00", "at_end": dice.one_of("pause", "finish")}
        keys = {"size": dice.one_of(1, 1, 1, 2), "preempt": dice.random() < 0.5}
        return keys | dice.some(0.5, work_cost=2, salary=1) | dice.some(0.15, shift=shift)

    shelf = {"initial": dice.randint(0, 2)} | dice.some(0.5, unit_cost=5, holding_cost=1)
    if dice.random() < 0.85:
        shelf |= {"lead_time": dice.time(3, 6)} | dice.one_of({}, {"reorder_at": 0, "order": 2})
    return {"crews": {"fitters": crew(), "sparks": crew()}, "stocks": {"shelf": shelf}}


def _name_strikes(dice, blocks, targets):
    for block in blocks.values():
        if "fails" in block.get("takeover", ()):
            block["takeover"] |= dice.some(0.3, strikes=dice.choice(targets))


def _doubled(dice, model):
    """Make two copies of the system, which the solver can lump."""
    system = model["system"]
    model["blocks"][system] |= {"count": 2} | dice.some(0.4, shares=["c0"])
    model["blocks"]["both"] = dice.one_of(
        {"series": [system]}, {"parallel": [system]}, {"standby": [system], "dormancy": "cold"}
    )
    return model | {"system": "both"}


def markov_model(seed):
    """Draw a model as plain data. A few are not valid, or have no chain after all."""
    dice = _Dice(seed)
    counts = dice.one_of((2,), (3,), (1, 1), (2, 1), (1, 1, 1), (1, 1, 1), (2, 2), (1, 2, 1))
    parts = {f"c{i}": _component(dice, count) for i, count in enumerate(counts)}
    names = {c: [f"{c}.{i + 1}" for i in range(parts[c]["count"])] for c in parts}
    units = [name for c in parts if "states" not in parts[c] for name in names[c]]
    nodes = [name for c in parts for name in names[c]]
    nodes += [f"{names[c][0]}.b" for c in parts if parts[c].keys() & {"modes", "states"}]
    units = [u + dice.one_of("", ".b") if "modes" in parts[u[:2]] else u for u in units]
    blocks = _blocks(dice, nodes)
    if units:
        _name_strikes(dice, blocks, units)
    model = {"horizon": 24, "components": parts, "blocks": blocks, "system": list(blocks)[-1]}
    if len(nodes) == 2 and dice.random() < 0.5:
        return _doubled(dice, model | _resources(dice) | dice.some(0.5, demand=80))
    model |= _resources(dice) | dice.some(0.25, when_down="freeze")
    if units:
        flood = {"members": dice.few(units, 3), "life": dice.time(8, 15)}
        trigger = dice.choice([*nodes, *blocks])
        knock_on = {"trigger": trigger, "fails": dice.few(units, 2), "probability": 0.6}
        model |= dice.some(0.25, common_causes={"flood": flood}, dependencies=[knock_on])
    if dice.random() < 0.5:
        costs = dice.some(0.6, downtime=4, lost_production=6, discount_rate=0.05)
        model |= {"demand": 80, "costs": costs}
    return model
