"""Monte Carlo simulation of system dependability, checked against exact mathematics."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from simdep.api import cut_sets, importance, load, simulate, solve, trace, validate
    from simdep.engine.processes import Plant
    from simdep.estimate.result import Estimate, Result
    from simdep.estimate.stored import load_result
    from simdep.estimate.tracing import Trace
    from simdep.exact.refusal import NoExactMethod
    from simdep.formats.yaml.writer import save
    from simdep.model import (
        Block,
        CallOut,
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
        Limit,
        Lognormal,
        Mixture,
        Mode,
        Model,
        ModelError,
        NetTransition,
        Network,
        Normal,
        PartRepair,
        Phase,
        Preventive,
        Profile,
        Report,
        Restriction,
        Shift,
        Shutdown,
        Stock,
        Takeover,
        Transition,
        Triangular,
        Uniform,
        Weibull,
    )
    from simdep.present.page import write_report
    from simdep.present.plots.models import draw
    from simdep.present.workbook.sheets import write_workbook
    from simdep.studies.audit import Audit, audit
    from simdep.studies.compare import Differences, compare
    from simdep.studies.fitting.result import Fit
    from simdep.studies.fitting.study import fit
    from simdep.studies.model_checks import check
    from simdep.studies.optimise import Optimum, optimise
    from simdep.studies.partial_checks import PartialCheck
    from simdep.studies.safety.result import SilVerification
    from simdep.studies.safety.study import verify_sil
    from simdep.studies.sensitivity import Sensitivity, sensitivity
    from simdep.studies.solution import ExactValue, Solution
    from simdep.studies.spares.result import Spares
    from simdep.studies.spares.study import spares
    from simdep.studies.structure import CutSets, Importance
    from simdep.studies.sweep import Sweep, sweep
    from simdep.studies.validation import Comparison, Validation

    __version__: str

__all__ = [
    "Audit",
    "Block",
    "CallOut",
    "CommonCause",
    "Comparison",
    "Component",
    "Costs",
    "Coverage",
    "Crew",
    "CutSets",
    "Dependency",
    "Differences",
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
    "Limit",
    "Lognormal",
    "Mixture",
    "Mode",
    "Model",
    "ModelError",
    "NetTransition",
    "Network",
    "NoExactMethod",
    "Normal",
    "Optimum",
    "PartRepair",
    "PartialCheck",
    "Phase",
    "Plant",
    "Preventive",
    "Profile",
    "Report",
    "Restriction",
    "Result",
    "Sensitivity",
    "Shift",
    "Shutdown",
    "SilVerification",
    "Solution",
    "Spares",
    "Stock",
    "Sweep",
    "Takeover",
    "Trace",
    "Transition",
    "Triangular",
    "Uniform",
    "Validation",
    "Weibull",
    "audit",
    "check",
    "compare",
    "cut_sets",
    "draw",
    "fit",
    "importance",
    "load",
    "load_result",
    "optimise",
    "save",
    "sensitivity",
    "simulate",
    "solve",
    "spares",
    "sweep",
    "trace",
    "validate",
    "verify_sil",
    "write_report",
    "write_workbook",
]

# Names are imported on first use, so that the command starts fast. The rest are the model's.
_HOMES = {
    "simdep.api": ("cut_sets", "importance", "load", "simulate", "solve", "trace", "validate"),
    "simdep.engine.processes": ("Plant",),
    "simdep.estimate.result": ("Estimate", "Result"),
    "simdep.estimate.stored": ("load_result",),
    "simdep.estimate.tracing": ("Trace",),
    "simdep.exact.refusal": ("NoExactMethod",),
    "simdep.formats.yaml.writer": ("save",),
    "simdep.present.page": ("write_report",),
    "simdep.present.workbook.sheets": ("write_workbook",),
    "simdep.studies.audit": ("Audit", "audit"),
    "simdep.studies.compare": ("Differences", "compare"),
    "simdep.present.plots.models": ("draw",),
    "simdep.studies.fitting.result": ("Fit",),
    "simdep.studies.fitting.study": ("fit",),
    "simdep.studies.optimise": ("Optimum", "optimise"),
    "simdep.studies.safety.result": ("SilVerification",),
    "simdep.studies.safety.study": ("verify_sil",),
    "simdep.studies.sensitivity": ("Sensitivity", "sensitivity"),
    "simdep.studies.model_checks": ("check",),
    "simdep.studies.partial_checks": ("PartialCheck",),
    "simdep.studies.solution": ("ExactValue", "Solution"),
    "simdep.studies.spares.result": ("Spares",),
    "simdep.studies.spares.study": ("spares",),
    "simdep.studies.structure": ("CutSets", "Importance"),
    "simdep.studies.sweep": ("Sweep", "sweep"),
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
