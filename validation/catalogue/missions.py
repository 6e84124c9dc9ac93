"""Phased missions, and units that fail partly."""

import math
from collections.abc import Iterator

from validation.cases import Case, Setup


def cases() -> Iterator[Case]:
    yield Case(Setup("three-phase-flight"), _flight())
    for offline in (True, False):
        yield Case(Setup("derated-pumps", {"offline": str(offline)}), _pumps(offline=offline))


def _flight() -> dict[str, float]:
    """Follow the number of engines that are left, each with its age at the end of each phase."""
    climb, cruise, landing = (math.exp(-age / 100) for age in (10, 40, 42))

    def two_of_three(each: float) -> float:
        return 3 * each**2 - 2 * each**3

    onward = cruise / climb
    climbed = two_of_three(climb)
    cruised = climb**3 * (1 - (1 - onward) ** 3)
    cruised += 3 * climb**2 * (1 - climb) * (1 - (1 - onward) ** 2)
    landed = two_of_three(landing) * math.exp(-37 / 800)
    return {
        "unreliability": 1 - landed,
        "climb:unreliability": 1 - climbed,
        "cruise:unreliability": climbed - cruised,
        "landing:unreliability": cruised - landed,
    }


def _pumps(*, offline: bool) -> dict[str, float]:
    """The number that are worn is that of a finite-source queue."""
    weights = [math.perm(3, worn) * (25 / 100) ** worn for worn in range(4)]
    flows = [120 - 20 * worn - 20 * (offline and worn > 0) for worn in range(4)]
    cases = [(weight / sum(weights), flow) for weight, flow in zip(weights, flows, strict=True)]
    return {
        "steady_production": sum(chance * min(flow / 95, 1) for chance, flow in cases),
        "steady_shortfall": sum(chance for chance, flow in cases if flow < 95),
    }
