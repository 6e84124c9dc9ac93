"""The shape of a chain: what reaches what, and chains derived from it."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse import csgraph

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]
Matrix: TypeAlias = "sparse.csr_array[np.float64, tuple[int, int]]"


def from_entries(rows: Indices, columns: Indices, values: Floats, size: int) -> Matrix:
    """Build a square matrix, adding repeated entries and dropping zeros."""
    kept = values != 0
    # The graph routines and SuperLU take 32-bit indices, which also multiply faster.
    places = (rows[kept].astype(np.int32), columns[kept].astype(np.int32))
    return sparse.csr_array((values[kept], places), shape=(size, size))


def entries(matrix: Matrix) -> tuple[Indices, Indices, Floats]:
    """Return the rows, columns and values of a matrix's entries."""
    rows = np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))
    return rows, matrix.indices.astype(np.intp), matrix.data


def row_sums(matrix: Matrix) -> Floats:
    """Return the total of each row."""
    return np.asarray(matrix.sum(axis=1), dtype=float)


def transposed(matrix: Matrix) -> Matrix:
    """Return the transitions by their destination, which pushes a distribution forward fastest."""
    return sparse.csr_array(matrix.T)


def apply(matrix: Matrix, vector: Floats) -> Floats:
    """Multiply a matrix by a vector."""
    return np.asarray(matrix @ vector, dtype=float)


def submatrix(matrix: Matrix, states: Indices) -> Matrix:
    """Return the transitions among `states`, in their order."""
    return sparse.csr_array(matrix[states][:, states])


def without_loops(matrix: Matrix) -> Matrix:
    """Drop the diagonal."""
    rows, columns, values = entries(matrix)
    return from_entries(rows, columns, values * (rows != columns), matrix.shape[0])


def without_rows(matrix: Matrix, dropped: Mask) -> Matrix:
    """Drop the transitions out of some states."""
    rows, columns, values = entries(matrix)
    return from_entries(rows, columns, values * ~dropped[rows], len(dropped))


def with_diagonal(matrix: Matrix, diagonal: Floats) -> Matrix:
    """Add a diagonal."""
    states = np.arange(len(diagonal))
    return matrix + from_entries(states, states, diagonal, len(diagonal))


def divide_rows(matrix: Matrix, divisors: Floats) -> Matrix:
    """Divide each row that has entries by its divisor."""
    rows, columns, values = entries(matrix)
    return from_entries(rows, columns, values / divisors[rows], len(divisors))


def with_outside(matrix: Matrix, leaving: Floats, entering: Floats) -> Matrix:
    """Add one last state, with the given rates to it and from it."""
    size = matrix.shape[0]
    rows, columns, values = entries(matrix)
    inside, outside = np.arange(size), np.full(size, size)
    return from_entries(
        np.concatenate([rows, inside, outside]),
        np.concatenate([columns, outside, inside]),
        np.concatenate([values, leaving, entering]),
        size + 1,
    )


def search_order(matrix: Matrix, root: int) -> Indices:
    """List the states that `root` reaches, nearest first."""
    return csgraph.breadth_first_order(matrix, root, return_predecessors=False).astype(np.intp)


def reachable(matrix: Matrix, start: Floats) -> Mask:
    """Mark the states that a chain can visit from the distribution `start`."""
    size = matrix.shape[0]
    reached = np.zeros(size + 1, dtype=bool)
    reached[search_order(with_outside(matrix, np.zeros(size), start), size)] = True
    return reached[:size]


def closed_classes(matrix: Matrix) -> Indices:
    """Label each state with its closed class, or with -1 if the chain leaves it for good."""
    _, labels = csgraph.connected_components(matrix, connection="strong")
    rows, columns, _ = entries(matrix)
    leaky = labels[rows[labels[rows] != labels[columns]]]
    return np.where(np.isin(labels, leaky), -1, labels).astype(np.intp)


def members(labels: Indices) -> list[Indices]:
    """List the states of each closed class."""
    closed = np.flatnonzero(labels >= 0)
    closed = closed[np.argsort(labels[closed], kind="stable")]
    return np.split(closed, np.flatnonzero(np.diff(labels[closed])) + 1)


def period(matrix: Matrix) -> int:
    """Return the greatest common divisor of the cycle lengths of an irreducible chain."""
    depth = csgraph.dijkstra(matrix, indices=[0], unweighted=True, min_only=True).astype(np.intp)
    rows, columns, _ = entries(matrix)
    return int(np.gcd.reduce(depth[rows] + 1 - depth[columns]))
