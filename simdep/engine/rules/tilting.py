"""Draws that favour bad luck in the event that begins a rare-event branch, and weigh it back.

With no tilt, which is always so outside a branch, they are the plain draws.
"""

import math

from simdep.engine.rules.basics import roll
from simdep.engine.rules.elements import Tilt
from simdep.engine.rules.sampling import Sampler, draw, pick
from simdep.engine.rules.streams import Bits, Stream, advance, bits_for, branch, uniform
from simdep.engine.rules.world import World
from simdep.plan.laws import Family

LEAST_SHARE = 0.25
STRETCH = 4.0  # of the exponential variable behind a long repair


def toss(world: World, stream: Stream, low: float, high: float) -> float:
    """Draw a uniform number, of which those below `low` and from `high` up mean bad luck."""
    luck = roll(world, stream)
    if world.tilt == Tilt.NONE or high - low <= 1.0 - LEAST_SHARE:
        return luck
    below = LEAST_SHARE if low > 0.0 else 0.0
    above = LEAST_SHARE if high < 1.0 - 1e-15 else 0.0
    if luck < below:
        world.likelihood *= low / below
        return low * luck / below
    if luck >= 1.0 - above:
        world.likelihood *= (1.0 - high) / above
        return 1.0 - (1.0 - high) * (1.0 - luck) / above
    world.likelihood *= (high - low) / (1.0 - below - above)
    return low + (high - low) * (luck - below) / (1.0 - below - above)


def sample_long(world: World, law: Sampler, stream: Stream) -> float:
    """Draw a duration that half the time comes from far in its law's tail."""
    bits = advance(stream, world.key)
    if law.family == Family.FIXED:
        return draw(law, bits)
    if law.family == Family.MIXTURE:
        return sample_any_part(world, law, bits)
    if uniform(branch(bits, 7)) < 0.5:
        bits = bits_for(math.pow(uniform(bits), STRETCH), bits)
    density = math.pow(uniform(bits), 1.0 / STRETCH - 1.0) / STRETCH
    world.likelihood /= 0.5 + 0.5 * density
    return draw(law, bits)


def sample_any_part(world: World, law: Sampler, bits: Bits) -> float:
    """Draw from a mixture whose parts are, half the time, all equally likely."""
    count = len(law.parts)
    part = pick(law.values, uniform(bits))
    if uniform(branch(bits, 7)) < 0.5:
        part = int(uniform(bits) * count)
    world.likelihood *= law.values[part] / (0.5 * law.values[part] + 0.5 / count)
    return draw(law.parts[part], branch(bits, 0))
