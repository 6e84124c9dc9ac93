"""Every case of the harness. Times are in hours."""

from validation.cases import Case
from validation.catalogue import (
    logistics,
    maintained,
    missions,
    nets,
    production,
    protection,
    rare,
    repaired,
    unrepaired,
)


def all_cases() -> list[Case]:
    groups = (
        unrepaired,
        repaired,
        protection,
        maintained,
        missions,
        production,
        logistics,
        rare,
        nets,
    )
    return [case for group in groups for case in group.cases()]
