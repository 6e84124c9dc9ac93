"""A Petri net, against the birth-death chain that its tangible markings make."""

from collections.abc import Iterator

import numpy as np

from validation.cases import Case, Setup

_MACHINES, _FITTERS, _REPAIR_RATE = 5, 2, 0.05


def cases() -> Iterator[Case]:
    yield Case(Setup("repair-shop-net"), _shop(100))
    rare = {"steady_unavailability": _shop(1e6)["steady_unavailability"]}
    yield Case(Setup("repair-shop-net", {"mttf": "1e6 h"}), rare, rare=True)


def _shop(mttf: float) -> dict[str, float]:
    failed = np.arange(_MACHINES + 1)
    births, deaths = (_MACHINES - failed) / mttf, np.minimum(failed, _FITTERS) * _REPAIR_RATE
    shares = np.cumprod([1.0, *(births[:-1] / deaths[1:])])
    shares /= shares.sum()
    return {
        "steady_unavailability": float(shares[3:].sum()),
        "mttf": float(np.sum(shares.cumsum()[:3] / (shares * births)[:3])),
        "shop.working:steady_tokens": float(shares @ (_MACHINES - failed)),
        "shop.begin:steady_firing_rate": float(shares @ deaths),
    }
