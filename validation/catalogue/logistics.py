"""Teams, access, call-outs, shutdowns and depots, in models that a Markov chain can hold."""

from collections.abc import Iterator

from validation.cases import Case, Setup

_MEASURES = {
    "team-and-crane": ("fitters:steady_utilisation", "crane:steady_wait"),
    "weather-window": ("mttf", "boat:load"),
    "call-out-batch": ("vessel:call_outs", "steady_cost_rate"),
    "held-repairs": ("outages", "steady_cost_rate"),
    "condemned-parts": ("drives:steady_backorders", "bench:steady_utilisation"),
    "two-echelon": ("north:steady_backorders", "depot:steady_fill_rate"),
}


def cases() -> Iterator[Case]:
    for scenario, measures in _MEASURES.items():
        yield Case(Setup(scenario), dict.fromkeys(("steady_unavailability", *measures)))
