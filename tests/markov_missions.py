"""Small random Markov models with partial failures, transitions that take work, and phases."""

from random import Random


def _job(luck):
    keys = luck.choice([{}, {"crew": "fitters"}, {"crew": "fitters"}, {"crew": "sparks"}])
    if keys and luck.random() < 0.6:
        keys["priority"] = luck.choice([1, 2])
    return keys | luck.choice([{}, {}, {"cost": 5}, {"stock": "shelf"}])


def _exponential(mean):
    return {"dist": "exponential", "mean": mean}


def _mode(luck, partial):
    mode = {"mttf": luck.choice([6, 12]), "mttr": luck.choice([2, 4])} | _job(luck)
    mode |= luck.choice([{}, {}, {}, {"delay": _exponential(2)}, {"coverage": 0.5}])
    if partial:
        mode |= {"carries": luck.choice([0.3, 0.7]), "offline": luck.random() < 0.5}
    return mode


def _machine(luck):
    ways = [
        ("worn", "good"),
        ("broken", "good"),
        luck.choice([("broken", "worn"), ("worn", "worn")]),
    ]
    jobs = [{"from": a, "to": b, "rate": 0.3} | _job(luck) for a, b in ways]
    wear = [{"from": a, "to": b, "rate": 0.15} for a, b in [("good", "worn"), ("worn", "broken")]]
    states = {"good": "up", "worn": 0.5, "broken": "down"}
    return {"states": states, "transitions": wear + jobs, "start": luck.choice(["good", "worn"])}


def _component(luck):
    kind = luck.choice(["partial", "modes", "modes", "machine", "plain"])
    if kind == "machine":
        return _machine(luck)
    if kind == "modes":
        modes = {"leak": _mode(luck, True), "trip": _mode(luck, luck.random() < 0.3)}
        component = {"renews": "mode", "modes": modes}
    else:
        component = _mode(luck, kind == "partial")
    service = {"every": _exponential(9), "duration": _exponential(2), "crew": "fitters"}
    service["clock"] = "calendar" if kind == "modes" else "age"
    return component | luck.choice(
        [
            {},
            {"failed_at_start": 0.3},
            {"inspection": {"every": _exponential(5), "detects": 0.7}},
            {"preventive": service | {"offline": luck.random() < 0.5}},
        ]
    )


def _phases(luck):
    dated = luck.random() < 0.5
    phases = {}
    for name in "pqr":
        length = luck.choice([2, 3, 5])
        phase = {"duration": length if dated else _exponential(length)}
        phase |= luck.choice([{}, {"system": "both"}, {"counts_as": "up"}, {"counts_as": "down"}])
        phase |= luck.choice([{}, {"demand": 40}]) | luck.choice([{}, {"ages": {"a": 2, "b": 0}}])
        phase |= luck.choice([{}, {"work": False}, {} if dated else {"until": "repaired"}])
        phase |= luck.choice([{}, {"next": "q"}, {} if dated else {"on_failure": "r"}])
        phases[name] = phase
    return phases


def markov_mission(seed):
    luck = Random(seed)
    a, b = _component(luck), _component(luck) if seed % 3 else {"mttf": 20, "mttr": 3}
    top = luck.choice([{"parallel": ["a", "b"]}, {"standby": ["a", "b"], "dormancy": 0.2}])
    return {
        "horizon": 30,
        "demand": 90,
        "costs": {"lost_volume": 0.01, "lost_production": 1},
        "crews": {
            "fitters": {
                "size": luck.choice([1, 2]),
                "preempt": luck.random() < 0.5,
                "work_cost": 1,
            },
            "sparks": {"size": 1},
        },
        "stocks": {"shelf": {"initial": 1, "lead_time": _exponential(3)}},
        "components": {
            "a": a | {"capacity": 50, "count": 1 if seed % 3 else 2},
            "b": b | {"capacity": 60},
        },
        "blocks": {"top": top, "both": {"series": ["a", "b"]}},
        "system": "top",
        "phases": _phases(luck) if seed % 2 else {},
    }
