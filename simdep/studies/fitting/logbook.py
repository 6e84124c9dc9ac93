"""The rows of field records as they were read, and the lives or histories that they give."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from simdep.engine.interface import Floats
from simdep.studies.fitting.histories import Histories
from simdep.studies.fitting.records import Records


@dataclass(frozen=True)
class Reading:
    """How a table is to be read."""

    time_unit: str = "h"
    recurrent: bool = False
    date_order: str | None = None
    as_of: object = None


@dataclass(frozen=True, kw_only=True)
class Logbook:
    times: Floats
    failed: NDArray[np.bool_]
    units: Floats
    entered: Floats
    last_good: Floats  # the time itself, unless a failure was found later
    modes: list[str]  # "" for a unit that still runs, or if there are none
    machines: list[str]  # "" for a unit with no name
    warnings: tuple[str, ...] = ()

    @cached_property
    def mode_names(self) -> list[str]:
        pairs = zip(self.modes, self.units, strict=True)
        return list(dict.fromkeys(mode for mode, units in pairs if mode and units))

    @cached_property
    def repaired_units(self) -> list[str]:
        """Name the units that have several failures."""
        pairs = zip(self.machines, self.failed & (self.units == 1), strict=True)
        failures = Counter(machine for machine, failed in pairs if machine and failed)
        return [machine for machine, count in failures.items() if count > 1]

    def with_entries_shared(self) -> "Logbook":
        """Give every row of a machine the age on entry that any of them has."""
        machines = np.unique(np.array(self.machines, dtype=str), return_inverse=True)[1]
        entries = np.zeros(len(machines))
        np.maximum.at(entries, machines, self.entered)
        return replace(self, entered=entries[machines])

    def _failed_in(self, mode: str | None) -> NDArray[np.bool_]:
        return self.failed if mode is None else np.array([each == mode for each in self.modes])

    def lives(self, mode: str | None = None) -> Records:
        """Give each row as a life. Another mode's failure ends it, in the middle of its span."""
        failed = self._failed_in(mode)
        times = np.where(failed, self.times, (self.last_good + self.times) / 2)
        return Records.of(times, failed, self.units, entered=self.entered, last_good=self.last_good)

    def histories(self, mode: str | None = None) -> Histories:
        """Give the runs from failure to failure. Another mode's failure does not end one."""
        rows = np.flatnonzero((self.units > 0) & (self.times > self.entered))
        machines = np.unique(np.array(self.machines)[rows], return_inverse=True)[1]
        failed, times = self._failed_in(mode)[rows], self.times[rows]
        order = np.lexsort((~failed, times, machines))
        rows, machines, failed, times = rows[order], machines[order], failed[order], times[order]
        kept = failed | (np.diff(machines, append=-1) != 0)
        rows, machines, failed, ends = rows[kept], machines[kept], failed[kept], times[kept]
        starts = np.where(np.diff(machines, prepend=-1), self.entered[rows], np.roll(ends, 1))
        ran = ends > starts  # failures at one age are one stop
        return Histories(machines[ran], starts[ran], ends[ran], failed[ran], self.units[rows][ran])
