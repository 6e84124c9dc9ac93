"""Checks that turn what a caller gives into arrays."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from analytic.markov._graph import (
    Floats,
    Mask,
    Matrix,
    divide_rows,
    entries,
    from_entries,
    row_sums,
)

MatrixLike: TypeAlias = "ArrayLike | sparse.sparray[Any, Any] | sparse.spmatrix[Any]"
PerState: TypeAlias = Mapping[Any, float] | list[float] | Floats
Start: TypeAlias = Hashable | PerState
Transition: TypeAlias = tuple[Hashable, Hashable, float]
PerTransition: TypeAlias = "Mapping[tuple[Any, Any], float] | MatrixLike"

SUM_TOLERANCE = 1e-9


def square_matrix(matrix: MatrixLike, what: str) -> Matrix:
    """Copy a dense or sparse square matrix of finite numbers."""
    given: Any = matrix if sparse.issparse(matrix) else np.asarray(matrix, dtype=float)
    if given.ndim != 2 or given.shape[0] != given.shape[1] or given.shape[0] == 0:
        raise ValueError(f"{what} must be square and not empty, but its shape is {given.shape}.")
    result = from_entries(*entries(sparse.csr_array(given, dtype=float)), given.shape[0])
    if not np.isfinite(result.data).all():
        raise ValueError(f"{what} must hold finite numbers only.")
    return result


def non_negative(values: ArrayLike, what: str, *, finite: bool = True) -> Floats:
    """Return numbers that are all zero or more."""
    array = np.asarray(values, dtype=float)
    wrong = ~(array >= 0) | (finite & np.isinf(array))
    if wrong.any():
        domain = "finite and zero or more" if finite else "zero or more"
        raise ValueError(f"{what} must be {domain}, not {array[wrong][0]}.")
    return array


class States:
    """The names of a chain's states, and values given by those names."""

    def __init__(self, names: Iterable[Hashable] | None, size: int) -> None:
        self.names: Sequence[Hashable] = range(size) if names is None else tuple(names)
        if len(self.names) != size:
            raise ValueError(f"The matrix has {size} states, but {len(self.names)} are named.")
        if names is not None and len(self._positions) != size:
            twice = next(n for i, n in enumerate(self.names) if self._positions[n] != i)
            raise ValueError(f"The state {twice!r} is named twice.")

    @cached_property
    def _positions(self) -> dict[Hashable, int]:
        return {name: position for position, name in enumerate(self.names)}

    def index(self, name: Hashable) -> int:
        """Return a state's position."""
        if name not in self._positions:
            known = ", ".join(map(repr, self.names[:8])) + (", ..." if len(self.names) > 8 else "")
            raise ValueError(f"There is no state {name!r}. The states are {known}.")
        return self._positions[name]

    def vector(self, values: PerState, what: str) -> Floats:
        """Return one finite number for each state; a mapping's missing states get zero."""
        if isinstance(values, Mapping):
            vector = np.zeros(len(self.names))
            vector[[self.index(name) for name in values]] = list(values.values())
        else:
            vector = np.asarray(values, dtype=float)
        if vector.shape != (len(self.names),) or not np.isfinite(vector).all():
            raise ValueError(f"{what} needs a finite number for each of {len(self.names)} states.")
        return vector

    def distribution(self, start: Start) -> Floats:
        """Return the distribution that a state, a mapping or a vector stands for."""
        given = start if isinstance(start, Mapping | list | np.ndarray) else {start: 1.0}
        vector = non_negative(self.vector(given, "start"), "The probabilities of start")
        if abs(vector.sum() - 1) > SUM_TOLERANCE:
            raise ValueError(f"The probabilities of start must sum to 1, not {vector.sum()}.")
        return vector / float(vector.sum())

    def mask(self, chosen: Iterable[Hashable]) -> Mask:
        """Mark a collection of states, given by name or as a Boolean array."""
        size = len(self.names)
        if isinstance(chosen, str) or not isinstance(chosen, Iterable):
            raise ValueError(f"Give a collection of states, such as [{chosen!r}].")
        listed = chosen.tolist() if isinstance(chosen, np.ndarray) else list(chosen)
        if listed and all(isinstance(item, bool | np.bool_) for item in listed):
            if len(listed) != size:
                raise ValueError(f"A Boolean array of states needs {size} entries.")
            return np.array(listed)
        mask = np.zeros(size, dtype=bool)
        mask[[self.index(name) for name in listed]] = True
        return mask

    def matrix(self, transitions: Sequence[Transition]) -> Matrix:
        """Gather (from, to, value) triples into a matrix, adding those that repeat."""
        rows = np.array([self.index(source) for source, _, _ in transitions], dtype=np.intp)
        columns = np.array([self.index(target) for _, target, _ in transitions], dtype=np.intp)
        values = np.array([value for _, _, value in transitions], dtype=float)
        return from_entries(rows, columns, values, len(self.names))

    def per_transition(self, values: PerTransition, what: str) -> Matrix:
        """Return a matrix over these states, given as one or as a mapping from (from, to)."""
        if isinstance(values, Mapping):
            values = self.matrix([(*pair, value) for pair, value in values.items()])
        matrix = square_matrix(values, what)
        if matrix.shape[0] != len(self.names):
            raise ValueError(f"{what} must have {len(self.names)} rows, not {matrix.shape[0]}.")
        return matrix

    def refuse_negative(self, matrix: Matrix) -> None:
        """Name the first transition with a negative value, if there is one."""
        if (matrix.data < 0).any():
            rows, columns, values = entries(matrix)
            first = int(np.argmax(values < 0))
            source, target = self.names[rows[first]], self.names[columns[first]]
            raise ValueError(f"The transition from {source!r} to {target!r} is negative.")


def read_transitions(
    transitions: Iterable[Transition], names: Iterable[Hashable] | None
) -> tuple[Matrix, Sequence[Hashable]]:
    """Return the matrix of a list of transitions, and its states in order of appearance."""
    listed = list(transitions)
    for transition in listed:
        if len(transition) != 3 or not 0 <= transition[2] < np.inf:
            raise ValueError(
                f"A transition is (from, to, a finite number of zero or more), not {transition!r}."
            )
    if names is None:
        names = dict.fromkeys(name for transition in listed for name in transition[:2])
    names = tuple(names)
    if not names:
        raise ValueError("A chain needs at least one state: give a transition, or states.")
    return States(names, len(names)).matrix(listed), names


def stochastic(matrix: Matrix, states: States) -> Matrix:
    """Check that each row is a distribution, and remove the rounding from its sum."""
    states.refuse_negative(matrix)
    totals = row_sums(matrix)
    worst = int(np.abs(totals - 1).argmax())
    if abs(totals[worst] - 1) > SUM_TOLERANCE:
        raise ValueError(
            f"The probabilities out of state {states.names[worst]!r} must sum to 1, "
            f"not {totals[worst]}. They go from row to column."
        )
    return divide_rows(matrix, totals)
