"""Other ways to write a model that must mean the same.

Each changes the plain data of a random model in place. It returns PAIRED if every replication must
stay as it was, ALIKE if only the expected values must, or None if it has nothing to change.
"""

import json
import math
import re

PAIRED, ALIKE = "paired", "alike"

GATES = ("series", "parallel", "of", "fails_if_any", "fails_if_all")
DURATIONS = {
    *("horizon", "mttf", "mttr", "delay", "age", "every", "first", "duration", "opportunity"),
    *("warning", "lead_time", "outage", "manual", "rotate", "step", "after"),
    *("value", "values", "mean", "scale", "location", "sd", "low", "high", "mode"),
}
RATES = {"rate", "work_cost", "salary", "holding_cost", "downtime", "lost_production"}
RATES |= {"discount_rate"}
NAMES = r"\b([cb]\d|a|b|c|twin|feed|bay|top|both|fitters|sparks|shelf|bin|flood|design)\b"
IDLE_WORK = {
    "preventive": {"clock": "calendar", "restoration": 0, "offline": False, "reveals": False},
    "inspection": {"detects": 0},
}


def mappings(data):
    if isinstance(data, dict):
        yield data
    for each in data.values() if isinstance(data, dict) else data:
        if isinstance(each, dict | list):
            yield from mappings(each)


def uses(model, *keys):
    return any(mapping.get(key) for mapping in mappings(model) for key in keys)


def tasks(component, kind):
    given = component.get(kind, [])
    return given if isinstance(given, list) else [given]


def plain_components(model):
    return [each for each in model["components"].values() if "states" not in each]


def has_set_times(data):
    return any(mapping.get("dist") in ("fixed", "empirical") for mapping in mappings(data))


def reverse(mapping):
    items = list(mapping.items())
    mapping.clear()
    mapping.update(reversed(items))


def members_reordered(model, dice):
    for block in model["blocks"].values():
        for key in block.keys() & GATES:
            block[key].reverse()
        block.get("network", {}).get("links", []).reverse()
    return PAIRED


def sections_reordered(model, dice):
    """Listed order settles standby blocks, and breaks ties between units. All else may move."""
    blocks = model["blocks"]
    gates = [name for name in reversed(blocks) if "standby" not in blocks[name]]
    model["blocks"] = {name: blocks[name] for name in gates} | blocks
    reverse(model["stocks"])
    ties = "inspection", "preventive", "failed_at_start", "common_causes", "step", "coverage"
    if not (uses(model, *ties, "dependencies", "after", "delay", "stock") or has_set_times(model)):
        reverse(model["components"])
    return PAIRED


def modes_reordered(model, dice):
    changed = None
    for component in plain_components(model):
        if "modes" in component and not has_set_times(
            [m.get("life", {}) for m in component["modes"].values()]
        ):
            reverse(component["modes"])
            changed = ALIKE
    return changed


def new_name(name):
    """Give names that sort the other way round."""
    return re.sub(NAMES, lambda found: "n" + "".join(f"{999 - ord(c)}" for c in found[0]), name)


def renamed(model, dice):
    text = new_name(json.dumps(model))
    model.clear()
    model.update(json.loads(text))
    return ALIKE


def in_minutes(model, dice):
    """Give the same times in another unit."""
    for mapping in mappings(model):
        for key, value in mapping.items():
            if key == "values":
                mapping[key] = [60 * each for each in value]
            elif isinstance(value, int | float) and key in DURATIONS:
                mapping[key] = f"60 * {value}"
            elif isinstance(value, int | float) and key in RATES:
                mapping[key] = f"{value} / 60"
            elif key == "mu":
                mapping[key] = value + math.log(60)
    model["time_unit"] = "min"
    return PAIRED


def speeded_up(model, dice):
    """Read the same numbers as minutes, so that all runs 60 times as fast."""
    if uses(model, "shift"):
        return None
    text = json.dumps(model).replace('/h"', '/min"').replace("50%/y", "3000%/y")
    model.update(json.loads(text), time_unit="min")
    # Rounding decides which of two fixed lives ends first, after a pause of random length.
    lives = [mapping["life"] for mapping in mappings(model) if "life" in mapping]
    return ALIKE if has_set_times(lives) else PAIRED


def wrapped(model, dice):
    """Put a node in a block of one, wherever it is listed."""
    blocks = model["blocks"]
    lists = [
        b[key] for b in blocks.values() for key in (*GATES, "standby", "fails_in_order") if key in b
    ]
    node = dice.choice([member for each in lists for member in each] or [None])
    is_one = "count" not in blocks[node] if node in blocks else "." in (node or "")
    if not is_one:
        return None
    for members in lists:
        members[:] = ["wrapper" if member == node else member for member in members]
    for block in blocks.values():
        if node.partition(".")[0] in block.get("shares", ()):
            block["shares"].append("wrapper")  # or one spare would become one for each copy
    kind = dice.choice(GATES)
    blocks["wrapper"] = {kind: [node]} | ({"need": 1} if kind == "of" else {})
    return ALIKE if any("count" in block for block in blocks.values()) else PAIRED


def system_wrapped(model, dice):
    model["blocks"]["wrapper"] = {dice.choice(GATES[:2]): [model["system"]]}
    model["system"] = "wrapper"
    return PAIRED


def halved(keys):
    """Take a constant rate out of some keys, and give the keys for half of it."""
    life = keys.get("life", {})
    if "mttf" in keys or (life.get("dist") == "exponential" and "mean" in life):
        return {"mttf": 2 * (keys.pop("mttf", None) or keys.pop("life")["mean"])}
    return {"failure_rate": f"{keys.pop('failure_rate')} / 2"} if "failure_rate" in keys else None


def split_in_halves(model, dice):
    """Split each exponential mode that nothing names."""
    changed = None
    for component in plain_components(model):
        preventive = tasks(component, "preventive")
        by_age = any(task.get("clock", "age") != "calendar" for task in preventive)
        if any("carries" in keys for keys in (component, *component.get("modes", {}).values())):
            continue  # two partial failures can be there at once
        if "modes" not in component:
            if half := halved(component):
                component["modes"], changed = {"a": half, "b": half}, ALIKE
                component["renews"] = "unit" if by_age else dice.choice(["unit", "mode"])
        elif not (by_age and component["renews"] == "mode"):  # a task counts the older half's age
            first = component["modes"]["a"]
            if half := halved(first):
                first |= half
                other = {key: value for key, value in first.items() if key != "failed_at_start"}
                component["modes"]["other"], changed = other, ALIKE
                for task in (task for task in preventive if "a" in task.get("modes", ())):
                    task["modes"] = ["a", "other"]
    return changed


def with_idle_work(model, dice):
    """Add work that takes no time and does nothing, on the dates of other work."""
    first = dice.random() < 0.5  # which gives the other tasks new random numbers
    for component in plain_components(model):
        kind = dice.choice(list(IDLE_WORK))
        others = tasks(component, kind)
        idle = IDLE_WORK[kind] | {"every": dice.choice([2, 3])}
        component[kind] = [idle, *others] if first else [*others, idle]
        first |= any("inspection" in mode for mode in component.get("modes", {}).values())
    return ALIKE if first else PAIRED


REORDERINGS = (members_reordered, sections_reordered, modes_reordered)
REWRITINGS = (
    *REORDERINGS,
    *(renamed, in_minutes, speeded_up, wrapped, system_wrapped, split_in_halves, with_idle_work),
)
