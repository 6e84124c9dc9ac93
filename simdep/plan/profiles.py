"""Profiles as written, turned into their values."""

import math
from pathlib import Path

from simdep.model import Profile as Written
from simdep.model.base import Part, make, plain
from simdep.model.errors import KeyPath, ModelError, dotted, under
from simdep.model.profiles import ANY_NUMBER
from simdep.plan.context import Context
from simdep.plan.tables import Profile


def highest_and_profile(
    part: Part, key: str, context: Context, default: float, *place: str
) -> tuple[float, Profile | None]:
    """Read a number of 0 or more, or a profile of such. The part is at `place` in the model."""
    given = getattr(part, key)
    if not isinstance(given, Written):
        return context.number(part, key, default), None
    with under(key):
        profile = lower_profile(given, context, (*place, key))
        if (lowest := min(profile.values)) < 0:
            number = profile.values.index(lowest) + 1
            raise ModelError(f"value {number:,} is {lowest:g}. Give values of 0 or more.")
    return max(profile.values), profile if lowest < max(profile.values) else None


def lower_profile(given: Written, context: Context, place: KeyPath) -> Profile:
    """Work out the values of the profile at a place in the model."""
    if given.values is None:  # as in a model that was made in Python
        from simdep.formats.tables.profiles import fill_in_profile

        keys = plain(given)
        context.warnings |= dict.fromkeys(fill_in_profile(keys, Path()))
        return lower_profile(make(Written, keys), context, place)
    scale, values = context.number(given, "scale", 1.0), []
    for position, raw in enumerate(given.values):
        if isinstance(raw, str):
            with under("values", position):
                raw = float(context.values.exact(raw, ANY_NUMBER))
        # To 15 digits, so that 0.7 times 3 is 2.1.
        values.append(float(raw if scale == 1 else f"{raw * scale:.15g}"))
    step, repeat = context.number(given, "step"), context.flag(given, "repeat", True)
    stretch = _steps_in_stretch(given, len(values), context)
    if stretch and not repeat:
        raise ModelError('shuffled stretches never run out. Remove this, or "shuffle".', "repeat")
    if stretch and (left := len(values) % stretch):
        del values[-left:]
        message = f"the last {left:,} of the values do not fill a stretch, and are left out."
        context.warn(message, *place, "shuffle")
    if stretch == len(values):
        context.warn("the values make only one stretch, so this has no effect.", *place, "shuffle")
        stretch = 0
    source = given.source or dotted(place)
    cut = (stretch * step, len(values) // stretch) if stretch else None
    if context.shuffles.setdefault(source, cut) != cut:
        context.warn(
            f'another profile from "{source}" is not cut into the same stretches, so the two fall '
            'out of step. Give both the same "shuffle".',
            *place,
        )
    return Profile(tuple(values), step, repeat, stretch, source if stretch else "")


def _steps_in_stretch(given: Written, count: int, context: Context) -> int:
    if given.shuffle is None:
        return 0
    steps = context.number(given, "shuffle") / context.number(given, "step")
    if not math.isclose(steps, round(steps), rel_tol=1e-9):
        raise ModelError(f"this is {steps:.6g} steps. Give a whole number of them.", "shuffle")
    if round(steps) > count:
        message = f"this is {steps:,.0f} steps, but there are only {count:,} values. Shorten it."
        raise ModelError(message, "shuffle")
    return round(steps)
