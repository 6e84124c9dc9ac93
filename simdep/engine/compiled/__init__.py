"""The engine that Numba compiles: the shared rules, with an event tree to wait in."""

from simdep.engine.compiled.engine import CompiledEngine

__all__ = ["CompiledEngine"]
