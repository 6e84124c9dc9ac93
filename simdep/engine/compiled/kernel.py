"""Compiles the loop, or loads it from the cache."""

import gc
import importlib
import pkgutil
import threading
from collections.abc import Callable
from functools import cache
from typing import Any

import numba

from simdep.engine import rules
from simdep.engine.cache import mark_compiled, sound_folder
from simdep.engine.compiled import batch, buffered_draws, loop, short_cuts, tree
from simdep.engine.compiled.batch import advance
from simdep.engine.compiled.pointers import Record
from simdep.engine.compiled.translation import register_modules
from simdep.engine.kernels import FIXED_FIELDS, Build
from simdep.engine.rare import branching, danger, forcing, yields

Kernel = Callable[[int, int], bool]
_loading = threading.Lock()


# An address stands for its record. Numba keeps each entry in the cache under its name.
def _basic(agenda: int, batch: int) -> bool:
    return advance(agenda, batch)  # type: ignore[arg-type]


def _full(agenda: int, batch: int) -> bool:
    return advance(agenda, batch)  # type: ignore[arg-type]


def load_kernel(build: Build) -> Kernel:
    with _loading:
        return _load(build)


@cache
def _load(build: Build) -> Kernel:
    _register()
    Record.fixed_fields = FIXED_FIELDS if build is Build.BASIC else {}
    return _compile(_basic if build is Build.BASIC else _full)


@cache
def _register() -> None:
    names = [module.name for module in pkgutil.walk_packages(rules.__path__, f"{rules.__name__}.")]
    own = tree, buffered_draws, short_cuts, loop, batch, danger, forcing, yields, branching
    register_modules([*map(importlib.import_module, names), *own])


def _compile(entry: Kernel) -> Kernel:
    kernel = _dispatcher(entry)
    collects = gc.isenabled()
    gc.disable()  # the compiler makes millions of objects that are no garbage
    try:
        kernel.compile("boolean(int64, int64)")
    except OSError:  # it is compiled before it is saved, so a full disk need not stop the run
        if not kernel.signatures:
            raise
    else:
        if kernel.stats.cache_path:
            mark_compiled()
    finally:
        if collects:
            gc.enable()
    kernel.disable_compile()
    compiled: Kernel = kernel
    return compiled


def _dispatcher(entry: Kernel) -> Any:
    """Wrap a function for Numba, with the cache if there is one that can be used."""
    wrap = numba.njit(nogil=True, _nrt=False)
    folder, cached = sound_folder(), wrap(entry)
    if folder is None:
        return cached
    # Numba's only way to be told where to cache is this global.
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        cached.enable_caching()
    except RuntimeError:  # it has found nowhere to write
        return cached
    finally:
        numba.config.CACHE_DIR = usual
    return cached if cached.stats.cache_path.startswith(str(folder)) else wrap(entry)
