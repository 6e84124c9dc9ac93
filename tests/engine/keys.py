"""The keys of the format, each as the name of its class and its field."""

import simdep.model
from simdep.model.base import Part

_CLASSES = [vars(simdep.model)[name] for name in simdep.model.__all__]
EVERY_KEY = {
    (kind.__name__, field)
    for kind in _CLASSES
    if isinstance(kind, type) and issubclass(kind, Part)
    for field in kind.model_fields
} - {(kind, key) for kind in ("Profile", "Limit") for key in ("file", "column")}  # read into values


def values_by_key(given, path=(), keys=()):
    """Yield each value that a model gives, with its place and the keys that lead to it."""
    if isinstance(given, Part):
        for field in given.model_fields_set:
            key = type(given).__name__, field
            yield from values_by_key(getattr(given, field), (*path, field), (*keys, key))
    elif isinstance(given, dict | list) and given:
        for place, item in given.items() if isinstance(given, dict) else enumerate(given):
            yield from values_by_key(item, (*path, place), keys)
    else:
        yield path, given, keys
