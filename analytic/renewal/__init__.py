"""Renewal theory: units of any laws with repair, spares, replacement or one shared repairer."""

from analytic.renewal.cycles import Cycle, age_replacement
from analytic.renewal.lattice import refined
from analytic.renewal.processes import AlternatingRenewal, ColdStandby
from analytic.renewal.queue import RepairQueue, repair_queue

__all__ = [
    "AlternatingRenewal",
    "ColdStandby",
    "Cycle",
    "RepairQueue",
    "age_replacement",
    "refined",
    "repair_queue",
]
