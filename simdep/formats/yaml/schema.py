"""The JSON Schema of model files, made from the declarations of their keys.

It checks keys and the shape of values. Units, ranges and references are left to `simdep check`.
"""

import re
from collections.abc import Iterable
from types import NoneType, UnionType
from typing import Annotated, Any, ForwardRef, Literal, Union, get_args, get_origin

from pydantic.fields import FieldInfo

from simdep.model import Component, Model
from simdep.model.base import Part, key_of, keys_of, summary_of
from simdep.model.distributions import AnyDistribution
from simdep.model.document import FORMAT
from simdep.model.expressions import TIME_UNITS
from simdep.model.fields import ReadBy
from simdep.model.quantities import FLAG, Choice, Domain

Schema = dict[str, Any]

# An editor takes a name such as 101, or a time such as 07:30, for a number.
_TEXT: Schema = {"type": ["string", "number", "boolean"]}
_PARAMETER: Schema = {"type": "string", "pattern": r"^\$"}


def model_schema() -> Schema:
    definitions: dict[str, Schema] = {}
    schema = _of_part(Model, definitions)
    keys = schema["properties"]
    special = {
        "format": {"enum": [FORMAT, str(FORMAT), None]},
        "time_unit": _or_null(_any_case(Choice(TIME_UNITS))),
        "components": _with_equipment(keys["components"], definitions[Component.__name__]),
    }
    for key, values in special.items():
        keys[key] = values | {"description": keys[key]["description"]}
    header = {"$schema": "http://json-schema.org/draft-07/schema#", "title": "simdep model"}
    return header | schema | {"definitions": definitions}


def _with_equipment(mapping: Schema, component: Schema) -> Schema:
    table = {"type": "string", "description": "An equipment list: a CSV file or a workbook."}
    named = component | {
        "properties": {"name": _TEXT} | component["properties"],
        "required": ["name"],
    }
    return {
        "anyOf": [mapping, table, {"type": "array", "items": {"anyOf": [table, named, mapping]}}]
    }


def _of_part(part: type[Part], definitions: dict[str, Schema]) -> Schema:
    fields = {key_of(name): field for name, field in part.model_fields.items()}
    required = [key for key, field in fields.items() if field.is_required() or key == "dist"]
    keys = {key: _of_field(field, definitions) for key, field in fields.items()}
    keys = {key: keys[key] if key in required else _or_null(keys[key]) for key in keys}
    for name, key in keys_of(part).items():
        schema = keys[key_of(name)]
        description = f"{key} {schema.get('description', '')}".rstrip()
        keys[key_of(name)] = schema | {"description": description}
    return {
        "description": summary_of(part),
        "type": "object",
        "properties": keys,
        "required": required,
        "additionalProperties": False,
    }


def _of_field(field: FieldInfo, definitions: dict[str, Schema]) -> Schema:
    return _of_type(field.annotation, field.metadata, definitions)


def _of_type(kind: Any, markers: Iterable[Any], definitions: dict[str, Schema]) -> Schema:
    origin, arguments = get_origin(kind), get_args(kind)
    if origin is Annotated:
        return _of_type(arguments[0], (*markers, *arguments[1:]), definitions)
    if isinstance(kind, ForwardRef | str):  # only a distribution holds others of its kind
        return _of_type(AnyDistribution, (), definitions)
    if origin in (Union, UnionType):
        options = [_of_type(a, markers, definitions) for a in arguments if a is not NoneType]
        distinct = [option for n, option in enumerate(options) if option not in options[:n]]
        return {"anyOf": distinct} if len(distinct) > 1 else distinct[0]
    if origin is list:
        return {"type": "array", "items": _of_type(arguments[0], (), definitions)}
    if origin is dict:
        return {"type": "object", "additionalProperties": _of_type(arguments[1], (), definitions)}
    if origin is Literal:
        return _any_case(Choice.of(*arguments))
    if issubclass(kind, Part):
        if kind.__name__ not in definitions:
            definitions[kind.__name__] = {}  # so that a part within itself ends here
            definitions[kind.__name__] = _of_part(kind, definitions)
        return {"$ref": f"#/definitions/{kind.__name__}"}
    return _of_value(next((m.kind for m in markers if isinstance(m, ReadBy)), None))


def _of_value(kind: Domain | Choice | None) -> Schema:
    if isinstance(kind, Choice):
        flag = [{"type": "boolean"}] if kind is FLAG else []
        return {"anyOf": [*flag, *_any_case(kind)["anyOf"], _PARAMETER]}
    if kind is None:
        return _TEXT
    words = {"examples": list(kind.words)} if kind.words else {}
    return {"type": ["number", "string"], "description": f"Takes {kind.wanted}.", **words}


def _any_case(choice: Choice) -> Schema:
    """Offer the words for completion, and accept each of their spellings in any letter case."""
    spellings = re.sub("[a-z]", lambda m: f"[{m[0]}{m[0].upper()}]", "|".join(choice.spellings))
    words = list(dict.fromkeys(choice.spellings.values()))
    return {"anyOf": [{"enum": words}, {"type": "string", "pattern": f"^({spellings})$"}]}


def _or_null(schema: Schema) -> Schema:
    if "type" in schema:
        kinds = schema["type"] if isinstance(schema["type"], list) else [schema["type"]]
        return schema | {"type": [*kinds, "null"]}
    return {"anyOf": [*schema.get("anyOf", [schema]), {"type": "null"}]}
