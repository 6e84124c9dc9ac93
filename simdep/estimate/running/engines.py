"""The choice of an engine. Both give the same results, so a run may change over at any time."""

from collections.abc import Callable
from functools import cached_property
from typing import ClassVar, cast

from simdep.engine import cache
from simdep.engine.interface import Engine
from simdep.engine.kernels import Build, build_for
from simdep.estimate.estimators.context import RunContext
from simdep.estimate.options import Options
from simdep.estimate.running.notices import notify
from simdep.plan.tables import Plan

_SECONDS_TO_LOAD = 1.0
_SECONDS_TO_COMPILE = 20.0
_NOTICES = {
    Build.BASIC: "Compiling the fast engine. This happens once, and takes about 20 s.",
    Build.FULL: "Compiling the fast engine with all features. This happens once, in about 40 s.",
}
_NOT_KEPT = (
    "Warning: the compiled engine could not be saved, so the next run will compile it again. "
    "Set SIMDEP_CACHE_DIR to a folder of your own that has room."
)


class Engines:
    """Holds the engine in use. With "auto" that is SimPy, until `change_over`."""

    _in_memory: ClassVar[set[Build]] = set()  # these cost nothing more

    def __init__(self, context: RunContext, options: Options) -> None:
        self._context = context
        self.build = build_for(context.plan)
        self.compiled = options.engine == "compiled" or (options.engine == "auto" and self._loaded)
        self._may_change = options.engine == "auto"
        self.current = self._compiled() if self.compiled else self._simpy(options)

    @property
    def _loaded(self) -> bool:
        return self.build in self._in_memory

    @property
    def may_change(self) -> bool:
        return self._may_change and not self.compiled

    @cached_property
    def seconds_to_change(self) -> float:
        return _SECONDS_TO_LOAD if cache.is_compiled(self.build.value) else _SECONDS_TO_COMPILE

    def change_over(self) -> None:
        self.current = self._compiled()
        self.compiled = True

    def like_current(self, plan: Plan) -> Engine:
        """Give an engine of the kind in use for a variant of the plan, on the same seed."""
        kind = cast(Callable[..., Engine], type(self.current))
        return kind(plan, seed=self._context.seed, producers=self._context.producers)

    def _simpy(self, options: Options) -> Engine:
        from simdep.engine.processes import ProcessEngine

        context = self._context
        return ProcessEngine(
            context.plan,
            seed=context.seed,
            producers=context.producers,
            processes=options.processes,
        )

    def _compiled(self) -> Engine:
        if not self._loaded and self.seconds_to_change == _SECONDS_TO_COMPILE:
            notify(_NOTICES[self.build])
        from simdep.engine.compiled import CompiledEngine

        context = self._context
        engine = CompiledEngine(context.plan, seed=context.seed, producers=context.producers)
        if not self._loaded and not cache.is_compiled(self.build.value):
            notify(_NOT_KEPT)
        self._in_memory.add(self.build)
        return engine
