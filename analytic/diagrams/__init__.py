"""Fault trees and networks over independent variables, solved by decision diagrams."""

from analytic.diagrams.course import Course
from analytic.diagrams.diagram import TooLargeError
from analytic.diagrams.gates import AtLeast, Event, Gate, Not, Severed
from analytic.diagrams.importance import Importance, importance
from analytic.diagrams.minimal import MinimalSets
from analytic.diagrams.tree import FaultTree

__all__ = [
    "AtLeast",
    "Course",
    "Event",
    "FaultTree",
    "Gate",
    "Importance",
    "MinimalSets",
    "Not",
    "Severed",
    "TooLargeError",
    "importance",
]
