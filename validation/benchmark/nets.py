"""`python -m validation.benchmark.nets`: firings a second, and the solver beside Storm."""

import math
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import simdep

STAGES = ("working", "worn", "failed")
RATES = (0.01, 0.02, 0.5)  # out of each stage; the last has one server


def shops(count: int, machines: int) -> simdep.Model:
    """Shops in a row. Machines wear, fail and are mended, but not while the shop before is full."""
    places, transitions = dict[str, Any](), []
    for shop in range(count):
        names = [f"{stage}{shop}" for stage in STAGES]
        places |= dict(zip(names, (machines, 0, 0), strict=True))
        for step, rate in enumerate(RATES):
            keys: dict[str, Any] = {"takes": [names[step]], "gives": [names[(step + 1) % 3]]}
            keys |= {"rate": rate, "servers": "all" if step < 2 else 1}
            if step == 2 and shop:
                keys["unless"] = {f"failed{shop - 1}": 3}
            transitions.append(simdep.NetTransition(**keys))
    net = simdep.Component(places=places, transitions=transitions, down_if=f"failed{count - 1} > 2")
    return simdep.Model(components={"net": net}, system="net", horizon=100)


def in_prism(count: int, machines: int) -> str:
    """State the same net in Storm's own terms, so that it builds its chain as we do ours."""
    lines = ["ctmc", "module net"]
    for n in range(count):
        lines += (f"{s}{n} : [0..{machines}] init {machines * (s == 'working')};" for s in STAGES)
    for n in range(count):
        for step, rate in enumerate(RATES):
            old, new = f"{STAGES[step]}{n}", f"{STAGES[(step + 1) % 3]}{n}"
            guard = f" & failed{n - 1} < 3" if step == 2 and n else ""
            speed = f"{rate} * {old}" if step < 2 else rate
            lines.append(f"<> {old} > 0{guard} -> {speed} : ({old}'={old}-1) & ({new}'={new}+1);")
    return "\n".join([*lines, "endmodule", f'label "down" = failed{count - 1} > 2;'])


def storm(count: int, machines: int, formula: str) -> tuple[float, int]:
    import stormpy

    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "net.sm")).write_text(in_prism(count, machines), encoding="utf-8")
        program = stormpy.parse_prism_program(str(path))
    properties = stormpy.parse_properties(formula, program)
    chain = stormpy.build_model(program, properties)
    found = stormpy.model_checking(chain, properties[0], only_initial_states=True)
    return float(found[chain.initial_states[0]].value), chain.nr_states


def processor_time(work: Callable[..., Any], *given: Any, **named: Any) -> tuple[Any, float]:
    began = time.process_time()
    return work(*given, **named), time.process_time() - began


def main() -> None:
    print("| Transitions | Firings a second |\n|---|---|")
    for count in (1, 10, 300):
        model = shops(count, 5).with_settings(horizon=3e5 / count)
        options: dict[str, Any] = {"seed": 1, "jobs": 1, "engine": "compiled", "rare": "off"}
        simdep.simulate(model, measures=["downtime"], replications=2, **options)
        options |= {"measures": ["downtime"], "replications": 300}
        result, seconds = processor_time(simdep.simulate, model, **options)
        print(f"| {3 * count} | {result.events / seconds / 1e6:.1f} million |", flush=True)
    print("\n| Measure | States | simdep, s | Storm, s | Difference |\n|---|---|---|---|---|")
    questions = {
        "point_unavailability": 'P=? [ F[100,100] "down" ]',
        "steady_unavailability": 'S=? [ "down" ]',
    }
    for measure, formula in questions.items():
        solution, ours = processor_time(
            simdep.solve, shops(3, 11), measures=[measure], max_time=600, progress=False
        )
        (value, states), theirs = processor_time(storm, 3, 11, formula)
        gap = math.fabs(value / solution[measure].value - 1)
        print(f"| `{measure}` | {states:,} | {ours:.1f} | {theirs:.1f} | {gap:.0e} |", flush=True)


if __name__ == "__main__":
    main()
