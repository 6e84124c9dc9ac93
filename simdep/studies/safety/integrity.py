"""The SIL bands, and the highest SIL that an architecture allows. 0 stands for none."""

from bisect import bisect

# IEC 61508-2, route 1H: by type, for an SFF below 60%, 90%, 99% and above, with no fault tolerance.
_SFF_STEPS = (0.6, 0.9, 0.99)
_ROUTE_1H = {"A": (1, 2, 3, 3), "B": (0, 1, 2, 3)}
HIGHEST_SIL = 4


def band_limit(sil: int, *, low_demand: bool) -> float:
    """Give the PFDavg, or else the PFH, that a function must stay below."""
    return float(f"1e-{sil if low_demand else sil + 4}")


def band_of(value: float, *, low_demand: bool) -> int:
    levels = range(1, HIGHEST_SIL + 1)
    return sum(value < band_limit(sil, low_demand=low_demand) for sil in levels)


def sil_by_route_1h(element_type: str, sff: float, hft: int) -> int:
    step = bisect(_SFF_STEPS, round(sff, 12))
    return min(_ROUTE_1H[element_type][step] + min(hft, 2), HIGHEST_SIL)


def sil_by_iec_61511(hft: int, *, low_demand: bool) -> int:
    """Give the highest SIL whose minimum fault tolerance in IEC 61511-1 is met."""
    return min(hft + 2, HIGHEST_SIL) if hft or low_demand else 1
