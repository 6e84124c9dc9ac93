"""Demand that changes in steps, storage and restarts."""

import math
from collections.abc import Iterator

from validation.cases import Case, Setup


def cases() -> Iterator[Case]:
    adequacy = dict.fromkeys(("shortfall_time", "lost_volume", "shortfalls"))
    yield Case(Setup("rbts"), adequacy, {"shortfall_time": "1.09", "lost_volume": "9.86"}, effort=4)
    published = {"shortfall_time": "9.394", "lost_volume": "1,176"}
    yield Case(Setup("rts-79"), adequacy, published, effort=4)
    yield Case(Setup("daily-load"), adequacy | {"steady_shortfall": None})
    outlasting = math.exp(-1.5) / 41
    ride_through = {"steady_unavailability": outlasting, "mttf": 1 / outlasting - 1}
    yield Case(Setup("ride-through"), ride_through)
    empty = _share_empty(failure=1 / 100, repair=1 / 20, filling=3, draining=10, size=300)
    yield Case(Setup("surge-tank"), {"steady_production": 1 - empty, "tank:steady_full": None})
    stopped = 28 / 100 + 13 / 50  # for each hour that a train runs
    frozen = Setup("restarting-trains", {"freeze": "true"})
    yield Case(frozen, {"steady_unavailability": (stopped / (1 + stopped)) ** 2})


def _share_empty(
    *, failure: float, repair: float, filling: float, draining: float, size: float
) -> float:
    """Solve the fluid queue of one unit, whose level has an exponential density."""
    decay = failure / filling - repair / draining
    # With a flux of 1 out of the empty state, that at level x is exp(-decay x), up as well as down.
    between = (1 / filling + 1 / draining) * -math.expm1(-decay * size) / decay
    empty, full = 1 / repair, math.exp(-decay * size) / failure
    return empty / (empty + between + full)
