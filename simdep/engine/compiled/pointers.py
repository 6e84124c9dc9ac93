"""Teaches Numba to treat the records and sequences of `memory` as Python treats the originals."""

import operator
from collections.abc import Callable
from dataclasses import is_dataclass
from enum import IntEnum
from itertools import product
from types import NoneType, UnionType
from typing import Any, ClassVar, get_args, get_origin

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.imputils import RefType, iternext_impl
from numba.core.typing import signature, templates
from numba.extending import (
    lower_builtin,
    lower_cast,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
)

from simdep.engine.compiled.memory import HEADER, field_hints, field_number
from simdep.engine.kernels import LeftOutError
from simdep.engine.rules.streams import Bits

INT = ir.IntType(64)


class NoRoomError(Exception):
    """A list has outgrown the room that it was given."""


class Record(types.Type):
    fixed_fields: ClassVar[dict[type, dict[str, object]]] = {}  # in the build under way

    def __init__(self, record_class: type) -> None:
        self.record_class = record_class
        super().__init__(f"{record_class.__module__}.{record_class.__name__}")


class Items(types.IterableType):
    def __init__(self, item: Any, kind: type) -> None:
        self.item = item
        super().__init__(f"{kind.__name__}[{item}]")

    @property
    def iterator_type(self) -> "Cursor":
        return Cursor(self)


class Cursor(types.SimpleIteratorType):
    def __init__(self, items: Items) -> None:
        self.items = items
        super().__init__(f"cursor[{items}]", items.item)


def numba_type(hint: Any) -> Any:
    """Give the compiled form of a type annotation."""
    simple = {float: types.float64, int: types.int64, bool: types.boolean, Bits: types.uint64}
    origin, parts = get_origin(hint), get_args(hint)
    if hint is NoneType:
        return types.none
    if hint in simple:
        return simple[hint]
    if origin is UnionType:
        return types.Optional(numba_type(parts[0]))
    if origin is list or parts[-1:] == (...,):
        return Items(numba_type(parts[0]), origin)
    if origin is tuple:
        return types.UniTuple(numba_type(parts[0]), len(parts))
    if is_dataclass(hint) and isinstance(hint, type):
        return Record(hint)
    if issubclass(hint, IntEnum):
        return types.IntEnumMember(hint, types.int64)
    raise TypeError(f"{hint} has no compiled form")


class Word:
    """One place in memory. Its label tells LLVM which others it cannot be."""

    def __init__(self, context: Any, builder: Any, start: Any, at: Any, kind: Any, label: str):
        self.context, self.builder, self.kind = context, builder, kind
        plain = kind.type if isinstance(kind, types.Optional) else kind
        stored = INT if kind == types.boolean else context.get_value_type(plain)
        word = builder.gep(builder.bitcast(start, INT.as_pointer()), [at], inbounds=True)
        self.pointer = builder.bitcast(word, stored.as_pointer())
        module = builder.module
        alias_class = module.add_metadata([label, module.add_metadata(["simdep"]), INT(0)])
        self.tag = module.add_metadata([alias_class, alias_class, INT(0)])

    def load(self) -> Any:
        value = self.builder.load(self.pointer)
        value.set_metadata("tbaa", self.tag)
        if self.kind == types.boolean:
            return self.builder.icmp_unsigned("!=", value, INT(0))
        if not isinstance(self.kind, types.Optional):
            return value
        optional = self.context.make_helper(self.builder, self.kind)
        optional.valid = cgutils.is_not_null(self.builder, value)
        optional.data = value
        return optional._getvalue()

    def constant(self, value: Any) -> Any:
        if value is None:
            return self.context.make_optional_none(self.builder, self.kind.type)
        if value == ():
            empty = ir.Constant(ir.ArrayType(INT, HEADER), [0] * HEADER)
            module = self.builder.module
            place = cgutils.global_constant(module, module.get_unique_name("empty"), empty)
            return self.builder.bitcast(place, cgutils.voidptr_t)
        return self.context.get_value_type(self.kind)(int(value))

    def store(self, value: Any) -> None:
        if self.kind == types.boolean:
            value = self.builder.zext(value, INT)
        elif isinstance(self.kind, types.Optional):
            value = address_of(self.context, self.builder, self.kind, value)
        self.builder.store(value, self.pointer).set_metadata("tbaa", self.tag)


def address_of(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    if not isinstance(kind, types.Optional):
        return value
    optional = context.make_helper(builder, kind, value=value)
    valid = cgutils.as_bool_bit(builder, optional.valid)
    return builder.select(valid, optional.data, cgutils.voidptr_t(None))


def field(context: Any, builder: Any, record: Record, start: Any, name: str) -> Word:
    kind = numba_type(field_hints(record.record_class)[name])
    number = INT(field_number(record.record_class, name))
    return Word(context, builder, start, number, kind, f"{record}.{name}")


def length(context: Any, builder: Any, items: Items, start: Any) -> Word:
    return Word(context, builder, start, INT(0), types.int64, f"len {items}")


def item(context: Any, builder: Any, items: Items, start: Any, index: Any) -> Word:
    return Word(context, builder, start, builder.add(index, INT(HEADER)), items.item, str(items))


def read_field(context: Any, builder: Any, record: Record, start: Any, name: str) -> Any:
    word = field(context, builder, record, start, name)
    fixed = Record.fixed_fields.get(record.record_class, {})
    return word.constant(fixed[name]) if name in fixed else word.load()


def write_field(context: Any, builder: Any, sig: Any, args: Any, name: str) -> None:
    word = field(context, builder, sig.args[0], args[0], name)
    value = context.cast(builder, args[1], sig.args[1], word.kind)
    fixed = Record.fixed_fields.get(sig.args[0].record_class, {})
    if name not in fixed:
        word.store(value)
        return
    with cgutils.if_unlikely(builder, builder.icmp_signed("!=", value, word.constant(fixed[name]))):
        context.call_conv.return_user_exc(builder, LeftOutError)


def is_same(context: Any, builder: Any, sig: Any, args: Any) -> Any:
    a, b = (address_of(context, builder, *pair) for pair in zip(sig.args, args, strict=True))
    return builder.icmp_unsigned("==", a, b)


def from_address(context: Any, builder: Any, _from: Any, _to: Any, address: Any) -> Any:
    return builder.inttoptr(address, cgutils.voidptr_t)


def get_length(context: Any, builder: Any, sig: Any, args: Any) -> Any:
    return length(context, builder, sig.args[0], args[0]).load()


def get_item(context: Any, builder: Any, sig: Any, args: Any) -> Any:
    return item(context, builder, sig.args[0], args[0], args[1]).load()


def set_item(context: Any, builder: Any, sig: Any, args: Any) -> Any:
    item(context, builder, sig.args[0], args[0], args[1]).store(args[2])
    return context.get_dummy_value()


def append(context: Any, builder: Any, sig: Any, args: Any) -> Any:
    count = length(context, builder, sig.args[0], args[0])
    index = count.load()
    room = Word(context, builder, args[0], INT(1), types.int64, "room").load()
    with cgutils.if_unlikely(builder, builder.icmp_signed(">=", index, room)):
        context.call_conv.return_user_exc(builder, NoRoomError)
    item(context, builder, sig.args[0], args[0], index).store(args[1])
    count.store(builder.add(index, INT(1)))
    return context.get_dummy_value()


def pop(context: Any, builder: Any, sig: Any, args: Any) -> Any:
    count = length(context, builder, sig.args[0], args[0])
    index = builder.sub(count.load(), INT(1))
    count.store(index)
    return item(context, builder, sig.args[0], args[0], index).load()


def clear(context: Any, builder: Any, sig: Any, args: Any) -> Any:
    length(context, builder, sig.args[0], args[0]).store(INT(0))
    return context.get_dummy_value()


def iterate(context: Any, builder: Any, sig: Any, args: Any) -> Any:
    cursor = context.make_helper(builder, sig.return_type)
    cursor.start = args[0]
    cursor.index = cgutils.alloca_once_value(builder, INT(0))
    return cursor._getvalue()


def step(context: Any, builder: Any, sig: Any, args: Any, result: Any) -> None:
    # As in Python, a loop also sees the items that are appended while it runs.
    cursor, items = context.make_helper(builder, sig.args[0], value=args[0]), sig.args[0].items
    index = builder.load(cursor.index)
    more = builder.icmp_signed("<", index, length(context, builder, items, cursor.start).load())
    result.set_valid(more)
    with builder.if_then(more):
        result.yield_(item(context, builder, items, cursor.start, index).load())
        builder.store(builder.add(index, INT(1)), cursor.index)


class CursorModel(models.StructModel):
    def __init__(self, manager: Any, cursor: Cursor) -> None:
        members = [("start", cursor.items), ("index", types.EphemeralPointer(types.int64))]
        super().__init__(manager, cursor, members)


def typing_rule(key: Any, rule: Callable[..., Any]) -> type:
    """Make a Numba template from a function that gives a signature for some argument types."""

    def generic(template: Any, args: Any, _keywords: Any) -> Any:
        return rule(template.this, *args) if hasattr(template, "this") else rule(*args)

    return type("Rule", (templates.AbstractTemplate,), {"key": key, "generic": generic})


class Fields(templates.AttributeTemplate):
    key = Record

    def generic_resolve(self, record: Record, name: str) -> Any:
        hint = field_hints(record.record_class).get(name)
        return None if hint is None else numba_type(hint)


class ListMethods(templates.AttributeTemplate):
    key = Items

    def generic_resolve(self, items: Items, name: str) -> Any:
        found = {
            "append": signature(types.none, items.item, recvr=items),
            "pop": signature(items.item, recvr=items),
            "clear": signature(types.none, recvr=items),
        }[name]
        return types.BoundFunction(typing_rule(f"items.{name}", lambda *_: found), items)


def register_pointers() -> None:
    register_model(Record)(models.OpaqueModel)
    register_model(Items)(models.OpaqueModel)
    register_model(Cursor)(CursorModel)
    templates.infer_getattr(Fields)
    templates.infer_getattr(ListMethods)
    lower_getattr_generic(Record)(read_field)
    lower_setattr_generic(Record)(write_field)
    lower_cast(types.Integer, Record)(from_address)
    for pair in product((Record, types.Optional), repeat=2):
        lower_builtin(operator.is_, *pair)(is_same)
    _overload(len, get_length, lambda s: signature(types.int64, s))
    _overload(operator.getitem, get_item, lambda s, _: signature(s.item, s, types.int64))
    _overload(
        operator.setitem, set_item, lambda s, *_: signature(types.none, s, types.int64, s.item)
    )
    lower_builtin("items.append", Items, types.Any)(append)
    lower_builtin("items.pop", Items)(pop)
    lower_builtin("items.clear", Items)(clear)
    lower_builtin("getiter", Items)(iterate)
    lower_builtin("iternext", Cursor)(iternext_impl(RefType.UNTRACKED)(step))


def _overload(function: Any, lowering: Any, rule: Callable[..., Any]) -> None:
    template = typing_rule(function, lambda *a: rule(*a) if isinstance(a[0], Items) else None)
    templates.infer_global(function, types.Function(template))
    lower_builtin(function, Items, types.VarArg(types.Any))(lowering)
