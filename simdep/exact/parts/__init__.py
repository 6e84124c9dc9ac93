"""The methods for one independent part of a model: a unit, or a group of coupled units."""

from simdep.exact.parts.part import Part
from simdep.exact.parts.process import Need, Process, Span

__all__ = ["Need", "Part", "Process", "Span"]
