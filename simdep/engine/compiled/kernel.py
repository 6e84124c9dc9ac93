"""Compiles the loop, or loads it from the cache."""

import importlib
import pkgutil
import threading
from collections.abc import Callable
from functools import cache

import numba

from simdep.engine import rules
from simdep.engine.cache import cache_folder, mark_compiled
from simdep.engine.compiled import batch, express, forecasts, jobs, lines, loop, tree
from simdep.engine.compiled.batch import advance
from simdep.engine.compiled.translation import register_modules
from simdep.engine.rare import branching, danger, forcing, yields

Kernel = Callable[[int, int], bool]
_loading = threading.Lock()


def _entry(agenda: int, batch: int) -> bool:
    return advance(agenda, batch)  # type: ignore[arg-type]  # an address stands for its record


def load_kernel() -> Kernel:
    with _loading:
        return _load()


@cache
def _load() -> Kernel:
    names = [f"{rules.__name__}.{module.name}" for module in pkgutil.iter_modules(rules.__path__)]
    own = tree, lines, jobs, forecasts, express, loop, batch, danger, forcing, yields, branching
    register_modules([*map(importlib.import_module, names), *own])
    folder = cache_folder()
    compile_ = numba.njit("boolean(int64, int64)", cache=folder is not None, nogil=True, _nrt=False)
    # Numba's only way to be told where to cache is this global.
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        kernel: Kernel = compile_(_entry)
    finally:
        numba.config.CACHE_DIR = usual
    mark_compiled()
    return kernel
