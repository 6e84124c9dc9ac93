"""How an exact method declines a model."""

from collections.abc import Mapping


class NoExactMethod(Exception):
    """No exact answer can be given. The message says what in the model prevents one."""


def refusal_of(unsolved: Mapping[str, str]) -> NoExactMethod:
    """Give the refusal of some measures, each with its reason."""
    return NoExactMethod("\n".join(f"{name}: {why}" for name, why in unsolved.items()))
