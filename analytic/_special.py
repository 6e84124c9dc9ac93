"""Functions of a decaying exponential that keep their digits near zero."""

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import exprel, hyp1f1


def mean_decayed(exponent: ArrayLike) -> NDArray[np.float64]:
    """Return the mean of 1 - exp(-s) for s from 0 to `exponent`."""
    x = np.asarray(exponent, dtype=float)
    small = np.minimum(x, 1.0)
    return np.asarray(np.where(x < 1, small / 2 * hyp1f1(1.0, 3.0, -small), 1 - exprel(-x)))
