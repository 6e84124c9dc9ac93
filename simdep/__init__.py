"""Monte Carlo simulation of system dependability, checked against exact mathematics."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from simdep.api import cut_sets, importance, load, simulate, solve, trace, validate
    from simdep.engine.processes import Plant
    from simdep.estimate.result import Estimate, Result
    from simdep.estimate.tracing import Trace
    from simdep.exact.refusal import NoExactMethod
    from simdep.model import (
        Block,
        CommonCause,
        Component,
        Costs,
        Coverage,
        Crew,
        Dependency,
        Empirical,
        Erlang,
        Exponential,
        FirstOf,
        Fixed,
        Gamma,
        Inspection,
        Lognormal,
        Mixture,
        Mode,
        Model,
        ModelError,
        Network,
        Normal,
        Preventive,
        Shift,
        Stock,
        Takeover,
        Transition,
        Triangular,
        Uniform,
        Weibull,
    )
    from simdep.studies.audit import Audit, audit
    from simdep.studies.fitting.result import Fit
    from simdep.studies.fitting.study import fit
    from simdep.studies.solution import ExactValue, Solution
    from simdep.studies.structure import CutSets, Importance
    from simdep.studies.validation import Comparison, Validation

    __version__: str

__all__ = [
    "Audit",
    "Block",
    "CommonCause",
    "Comparison",
    "Component",
    "Costs",
    "Coverage",
    "Crew",
    "CutSets",
    "Dependency",
    "Empirical",
    "Erlang",
    "Estimate",
    "ExactValue",
    "Exponential",
    "FirstOf",
    "Fit",
    "Fixed",
    "Gamma",
    "Importance",
    "Inspection",
    "Lognormal",
    "Mixture",
    "Mode",
    "Model",
    "ModelError",
    "Network",
    "NoExactMethod",
    "Normal",
    "Plant",
    "Preventive",
    "Result",
    "Shift",
    "Solution",
    "Stock",
    "Takeover",
    "Trace",
    "Transition",
    "Triangular",
    "Uniform",
    "Validation",
    "Weibull",
    "audit",
    "cut_sets",
    "fit",
    "importance",
    "load",
    "simulate",
    "solve",
    "trace",
    "validate",
]  # fmt: skip

# Names are imported on first use, so that the command starts fast. The rest are the model's.
_HOMES = {
    "simdep.studies.fitting.result": ("Fit",),
    "simdep.studies.fitting.study": ("fit",),
    "simdep.api": ("cut_sets", "importance", "load", "simulate", "solve", "trace", "validate"),
    "simdep.engine.processes": ("Plant",),
    "simdep.estimate.result": ("Estimate", "Result"),
    "simdep.estimate.tracing": ("Trace",),
    "simdep.exact.refusal": ("NoExactMethod",),
    "simdep.studies.audit": ("Audit", "audit"),
    "simdep.studies.solution": ("ExactValue", "Solution"),
    "simdep.studies.structure": ("CutSets", "Importance"),
    "simdep.studies.validation": ("Comparison", "Validation"),
}

if not TYPE_CHECKING:  # a checker would take this to mean that every name exists

    def __getattr__(name: str) -> object:
        if name == "__version__":
            return import_module("importlib.metadata").version("simdep")
        if name not in __all__:
            raise AttributeError(f"module 'simdep' has no attribute {name!r}")
        home = next((home for home, names in _HOMES.items() if name in names), "simdep.model")
        return getattr(import_module(home), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
