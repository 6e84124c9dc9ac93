"""Lets Numba call ordinary annotated functions, and compiles them all as one piece.

Such a function may use numbers, `math`, IntEnums, loops and the fields of dataclasses; tuples and
lists of those (`len`, indices from 0, `append`, `pop`, `clear`); `is`; and others of its kind, but
no recursion. It makes no new objects.

Decorating each with `njit` would optimise every callee again for each of its callers, which takes
minutes. Here each goes once into the library of the entry point, and LLVM sees the whole.
"""

import inspect
from collections.abc import Callable, Iterable
from functools import cached_property
from types import FunctionType, ModuleType
from typing import Any, get_type_hints

from llvmlite import ir
from numba import types
from numba.core import cgutils, compiler, typed_passes, untyped_passes
from numba.core.compiler_machinery import PassManager
from numba.core.typing import signature, templates
from numba.extending import lower_builtin

from simdep.engine.compiled.pointers import Record, numba_type, register_pointers, typing_rule
from simdep.engine.kernels import LEFT_OUT, LeftOutError
from simdep.engine.rules import primitives


def _choose(builder: Any, *args: Any) -> Any:
    chosen = builder.select(*args)
    chosen.set_metadata("unpredictable", builder.module.add_metadata([]))
    return chosen


def _copy_words(builder: Any, target: Any, source: Any, count: Any) -> None:
    to, origin = (builder.inttoptr(address, cgutils.voidptr_t) for address in (target, source))
    cgutils.raw_memcpy(builder, to, origin, count, 8)


_INSTRUCTIONS: dict[Callable[..., Any], Callable[..., Any]] = {
    primitives.bits_of: lambda builder, number: builder.bitcast(number, ir.IntType(64)),
    primitives.float_of: lambda builder, bits: builder.bitcast(bits, ir.DoubleType()),
    primitives.choose: _choose,
    primitives.copy_words: _copy_words,
}


def register_modules(modules: Iterable[ModuleType]) -> None:
    register_pointers()
    for module in modules:
        for function in vars(module).values():
            if inspect.isfunction(function) and function.__module__ == module.__name__:
                _Translation(function).register()


class _Pipeline(compiler.CompilerBase):  # type: ignore[misc]
    """Only those of Numba's passes that such functions need."""

    def define_pipelines(self) -> list[Any]:
        passes = PassManager("simdep")
        for step in (
            untyped_passes.TranslateByteCode,
            untyped_passes.FixupArgs,
            untyped_passes.IRProcessing,
            untyped_passes.GenericRewrites,
            untyped_passes.ReconstructSSA,
            typed_passes.NopythonTypeInference,
            typed_passes.PreLowerStripPhis,
            typed_passes.IRLegalization,
            typed_passes.AnnotateTypes,
            typed_passes.NativeLowering,
            typed_passes.NoPythonBackend,
        ):
            passes.add_pass(step)
        passes.finalize()
        return [passes]


class _Translation:
    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function
        self.compiled: dict[Any, Any] = {}  # by library
        module = function.__module__.rpartition(".")[2]
        self.left_out = module in LEFT_OUT and not hasattr(function, "hot")

    def register(self) -> None:
        template = typing_rule(self.function, lambda *_given: self.signature)
        templates.infer_global(self.function, types.Function(template))
        lower_builtin(self.function, types.VarArg(types.Any))(
            lambda context, builder, sig, args: self.call(context, builder, sig, args)
        )

    @cached_property
    def signature(self) -> Any:
        hints = get_type_hints(self.function, include_extras=True)
        result = numba_type(hints.pop("return"))
        typed = signature(result, *map(numba_type, hints.values()))
        return typed.replace(pysig=inspect.signature(self.function))

    def call(self, context: Any, builder: Any, sig: Any, args: Any) -> Any:
        if self.function in _INSTRUCTIONS:
            return _INSTRUCTIONS[self.function](builder, *args) or context.get_dummy_value()
        if self.left_out and Record.fixed_fields:
            with builder.if_then(cgutils.true_bit):
                context.call_conv.return_user_exc(builder, LeftOutError)
            return context.get_constant_null(sig.return_type)
        library = context.active_code_library
        if library not in self.compiled:
            self.compiled[library] = self.compile(context, library, sig)
        return context.call_internal(builder, self.compiled[library], sig, args)

    def compile(self, context: Any, library: Any, sig: Any) -> Any:
        flags = compiler.Flags()
        flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
        flags.error_model = "numpy"
        flags.forceinline = hasattr(self.function, "hot")
        types_in_use = sig.args, sig.return_type
        pipeline = _Pipeline(context.typing_context, context, library, *types_in_use, flags, {})
        result = pipeline.compile_extra(self._named_for_the_build())
        # So that LLVM drops it once it has been inlined everywhere.
        library.get_function(result.fndesc.llvm_func_name).linkage = "linkonce_odr"
        return result.fndesc

    def _named_for_the_build(self) -> Callable[..., Any]:
        """Two builds in one process would otherwise call each other's functions of like name."""
        function = self.function
        copy = FunctionType(function.__code__, function.__globals__, argdefs=function.__defaults__)
        copy.__qualname__ += "_basic" if Record.fixed_fields else "_full"
        return copy
