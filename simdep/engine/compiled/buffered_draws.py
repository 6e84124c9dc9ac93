"""Durations drawn several at a time, which a processor does nearly as fast as one."""

from dataclasses import dataclass, field

from simdep.engine.rules.records import Memo, hot
from simdep.engine.rules.sampling import Sampler, draw_any
from simdep.engine.rules.special import exp, log, normal_exceeded
from simdep.engine.rules.streams import GOLDEN, MASK, Bits, Stream, mix, uniform
from simdep.engine.rules.world import World
from simdep.plan.laws import Family

FEWEST, MOST = 4, 32  # in a block; a stream that uses one up gets a longer one
UNDO_GOLDEN = pow(GOLDEN, -1, MASK + 1)


@dataclass(eq=False)
class DrawBuffer(Memo):
    """What `sample` would give at successive points of the generator."""

    law: Sampler
    stream: Stream
    first_point: Bits = 0
    count: Bits = 0
    follows_on: bool = False  # from a block that was used up
    values: list[float] = field(default_factory=lambda: [0.0] * MOST)


@hot
def take_draw(world: World, buffer: DrawBuffer) -> float:
    buffer.stream.position += GOLDEN
    point = buffer.stream.position + world.key
    steps = (point - buffer.first_point) * UNDO_GOLDEN
    if steps < buffer.count:
        return buffer.values[steps]
    buffer.first_point = point
    resize(buffer, steps == buffer.count)
    draw_block(buffer.law, point, buffer.values, buffer.count)
    return buffer.values[0]


@hot
def put_back(buffer: DrawBuffer) -> None:
    buffer.stream.position -= GOLDEN


def resize(buffer: DrawBuffer, used_up: bool) -> None:
    """Begin a replication as the last one ended, unless one block was enough for that."""
    if used_up:
        buffer.count = min(max(2 * buffer.count, FEWEST), MOST)
    elif not buffer.follows_on:
        buffer.count = max(buffer.count // 2, FEWEST)
    buffer.follows_on = used_up


def draw_block(law: Sampler, point: Bits, values: list[float], count: int) -> None:
    """Do as `sampling.draw`, a stage at a time: only short, even loops run in parallel."""
    family = law.family
    if not (family == Family.EXPONENTIAL or family == Family.WEIBULL or family == Family.LOGNORMAL):
        for step in range(count):
            values[step] = draw_any(law, bits_at(point, step))
        return
    scale, shift, constant = law.scale, law.shift, law.constant
    for step in range(count):
        values[step] = uniform(bits_at(point, step))
    if family == Family.LOGNORMAL:
        for step in range(count):
            values[step] = normal_exceeded(values[step])
        for step in range(count):
            values[step] = exp(shift + scale * values[step])
    elif family == Family.WEIBULL:
        for step in range(count):
            values[step] = -log(values[step])
        for step in range(count):
            values[step] = log(values[step])
        for step in range(count):
            values[step] = shift + scale * exp(constant * values[step])
    else:
        for step in range(count):
            values[step] = scale * -log(values[step])


@hot
def bits_at(point: Bits, step: Bits) -> Bits:
    return mix(point + step * GOLDEN)
