"""Basic events as components, or as the few nodes that a periodic test with flaws needs."""

from typing import Any

from simdep.formats.foreign import Translation
from simdep.formats.openpsa.elements import Element
from simdep.formats.openpsa.expressions import Keys, PeriodicTest, Time, Value
from simdep.model.errors import quoted


def add_event(name: str, value: Value, element: Element, out: Translation) -> str:
    if isinstance(value, Time):
        raise element.fault(f"{quoted(name)} is a multiple of the mission time. Use <exponential>.")
    label = {"description": element.label} if element.label else {}
    if not isinstance(value, PeriodicTest):
        keys = value if isinstance(value, dict) else {"failed_at_start": value}
    elif _is_an_inspection(value):
        keys = _tested_unit(value, value.rate, offline=not value.available)
    else:
        members = _add_flawed_test(name, value, element, out)
        return out.add("blocks", name, label | {"fails_if_any": members}, *element.place)
    return out.add("components", name, label | keys, *element.place)


def _is_an_inspection(test: PeriodicTest) -> bool:
    usual_rate = test.rate if test.available else 0.0
    has_usual_rate = test.rate_in_test == usual_rate or not test.duration
    return has_usual_rate and not (test.fails or test.bad_restart)


def _calendar(test: PeriodicTest, *, offline: bool) -> Keys:
    # The last instant of a test belongs to it, where our rules give the state after it.
    duration = f"{test.duration} h {'+' if test.duration < test.every else '-'} 1 ms"
    return {"every": test.every, "first": test.first, "duration": duration, "offline": offline}


def _tested_unit(test: PeriodicTest, rate: float, *, offline: bool) -> Keys:
    inspection = _calendar(test, offline=offline) | {"detects": test.detects}
    repair = {"dist": "exponential", "rate": test.repair_rate}
    keys = {"failure_rate": rate, "coverage": 0, "inspection": inspection}
    return keys | {"repair": repair} if test.repair_rate else keys


def _add_flawed_test(
    name: str, test: PeriodicTest, element: Element, out: Translation
) -> list[str]:
    """Add a unit, and what its tests do to it. List the nodes with which the event is down."""

    def add(section: str, part: str, **keys: Any) -> str:
        return out.add(section, out.fresh(f"{name[:180]}_{part}"), keys, *element.place)

    def strike(trigger: str, probability: float) -> None:
        out.add_rule(
            "dependencies", {"trigger": trigger, "fails": [unit], "probability": probability}
        )

    rate = test.rate or test.rate_in_test
    unit = add("components", "unit", **_tested_unit(test, rate, offline=False))
    period = add("components", "test_period", inspection=_calendar(test, offline=True))
    tested = add("blocks", "tested", fails_if_first=[period, unit])
    if test.rate_in_test != test.rate:
        speeds = {2: test.rate / rate, 1: test.rate_in_test / rate}
        add("blocks", "wear", parallel=[unit, tested], load=speeds)
    if test.fails:
        strike(tested, test.fails)
    if test.bad_restart and test.repair_rate:
        # The unit is up from time 0 as well, which is no restart.
        begun = add("components", "begun", failed_at_start=1)
        up = add("blocks", "up", fails_unless=unit)
        restarted = add("blocks", "restarted", fails_in_order=[begun, up], exclusive=True)
        strike(restarted, test.bad_restart)
        out.warn(
            "a bad restart follows only a repair here, as in SCRAM. The standard's text lets it "
            "follow a test too.",
            *element.place,
        )
    return [unit] if test.available else [unit, tested]
