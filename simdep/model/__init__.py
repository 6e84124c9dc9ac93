"""The typed model: what a user writes, in a file or in Python."""

from simdep.model.blocks import Block, Network, Takeover
from simdep.model.components import Component, Coverage, Mode, Transition
from simdep.model.dependence import CommonCause, Dependency, Restriction
from simdep.model.distributions import (
    Empirical,
    Erlang,
    Exponential,
    FirstOf,
    Fixed,
    Gamma,
    Lognormal,
    Mixture,
    Normal,
    Triangular,
    Uniform,
    Weibull,
)
from simdep.model.document import Costs, Model, Report
from simdep.model.errors import ModelError
from simdep.model.maintenance import Inspection, Preventive, Shutdown
from simdep.model.nets import NetTransition
from simdep.model.phases import Phase
from simdep.model.profiles import Profile
from simdep.model.resources import CallOut, Crew, Limit, PartRepair, Shift, Stock

__all__ = [
    "Block",
    "CallOut",
    "CommonCause",
    "Component",
    "Costs",
    "Coverage",
    "Crew",
    "Dependency",
    "Empirical",
    "Erlang",
    "Exponential",
    "FirstOf",
    "Fixed",
    "Gamma",
    "Inspection",
    "Limit",
    "Lognormal",
    "Mixture",
    "Mode",
    "Model",
    "ModelError",
    "NetTransition",
    "Network",
    "Normal",
    "PartRepair",
    "Phase",
    "Preventive",
    "Profile",
    "Report",
    "Restriction",
    "Shift",
    "Shutdown",
    "Stock",
    "Takeover",
    "Transition",
    "Triangular",
    "Uniform",
    "Weibull",
]
