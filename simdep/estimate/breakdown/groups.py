"""Sums of columns under labels, taken in each replication so that the sums get intervals."""

from collections.abc import Hashable, Iterable
from typing import Generic, TypeVar

import numpy as np
from scipy import sparse

from simdep.engine.interface import Floats
from simdep.plan.tables import Kind, Plan

Label = TypeVar("Label", bound=Hashable)


class Groups(Generic[Label]):
    def __init__(self, members: Iterable[tuple[Label, int]], width: int) -> None:
        numbers: dict[Label, int] = {}
        pairs = [(numbers.setdefault(label, len(numbers)), column) for label, column in members]
        self.labels = list(numbers)
        rows, columns = np.array(pairs, dtype=np.intp).T
        ones: Floats = np.ones(len(pairs))
        self._matrix = sparse.coo_array((ones, (rows, columns)), (len(numbers), width)).tocsr()

    def sums(self, amounts: Floats) -> Floats:
        """Add up along the last axis, which then comes first, with the others reversed."""
        columns = amounts.T.reshape(amounts.shape[-1], -1)
        return np.asarray(self._matrix @ columns).reshape(-1, *amounts.shape[-2::-1])


def unit_of(plan: Plan, node: int) -> int | None:
    """Give the unit that a node is, or is a mode or a state of."""
    row = plan.nodes[node]
    if row.kind in (Kind.MODE, Kind.STATE):
        return row.members[0]
    return node if row.kind is Kind.UNIT else None


def type_of(plan: Plan, node: int) -> str:
    """Name a node so that its copies share the name, as in "pump" or "pump.seal"."""
    unit, parts = unit_of(plan, node), plan.nodes[node].name.split(".")
    if unit is None:
        return ".".join(part for part in parts if not part.isdecimal()) or ".".join(parts)
    return plan.units[unit].component + ("" if unit == node else f".{parts[-1]}")
