"""What a profile is at any time, and what it adds up to. None of this needs an event.

Steps are numbered from time 0. Which stretch a shuffled profile shows is a function of the
replication and of how many have passed, so a rule may look ahead.
"""

from simdep.engine.rules.elements import NEVER, Profile
from simdep.engine.rules.streams import branch, uniform
from simdep.engine.rules.world import World

LAST_STEP = 2.0**62


def step_at(world: World, profile: Profile, time: float) -> int:
    step = int(min((world.origin + time) / profile.step, LAST_STEP))
    # The division may round either way across an edge.
    step += step_start(world, profile, step + 1) <= time
    return step - (step_start(world, profile, step) > time)


def step_start(world: World, profile: Profile, step: int) -> float:
    return step * profile.step - world.origin


def step_end(world: World, profile: Profile, step: int) -> float:
    if not profile.repeat and step + 1 >= len(profile.values):
        return NEVER
    return step_start(world, profile, step + 1)


def stretch_end(world: World, profile: Profile, step: int) -> float:
    if profile.stretch == 0:
        return NEVER
    return step_start(world, profile, (step // profile.stretch + 1) * profile.stretch)


def place_of(world: World, profile: Profile, step: int) -> int:
    """Tell which of the values holds in a step."""
    count, stretch = len(profile.values), profile.stretch
    if stretch > 0:
        luck = uniform(branch(branch(world.key, profile.source), step // stretch))
        return int(luck * (count // stretch)) * stretch + step % stretch
    if step < count:
        return step
    return step % count if profile.repeat else count - 1


def value_in(world: World, profile: Profile, step: int) -> float:
    return profile.values[place_of(world, profile, step)]


def next_step_change(world: World, profile: Profile) -> float:
    """Tell when the value next differs from what it is now, or may."""
    first = step_at(world, profile, world.now)
    value, last = value_in(world, profile, first), first
    while last - first < len(profile.values) and value_in(world, profile, last + 1) == value:
        last += 1
    return step_end(world, profile, last)


def integral_since(world: World, profile: Profile, start: float) -> float:
    total = 0.0
    while start < world.now:
        step = step_at(world, profile, start)
        end = min(stretch_end(world, profile, step), world.now)
        offset = offset_of(world, profile, step, start)
        total += area(profile, offset + (end - start)) - area(profile, offset)
        start = end
    return total


def time_to_reach(world: World, profile: Profile, integral: float) -> float:
    """Tell how long from now an integral takes to build up, if the values go on in their order."""
    values, sums, count = profile.values, profile.sums, len(profile.values)
    offset = offset_of(world, profile, step_at(world, profile, world.now), world.now)
    target = (area(profile, offset) + integral) / profile.step
    if target == NEVER or sums[count] == 0.0:
        return NEVER
    # What is reached on paper as a step ends must not wait out the idle steps after it.
    sought, cycles = target * (1.0 - 1e-14), 0.0
    if profile.repeat:
        cycles = sought // sums[count]
    low, high = 0, count - 1
    while low < high:
        middle = (low + high) // 2
        if cycles * sums[count] + sums[middle + 1] < sought:
            low = middle + 1
        else:
            high = middle
    steps = cycles * count + low
    if values[low] > 0.0:
        steps += (target - cycles * sums[count] - sums[low]) / values[low]
    elif not profile.repeat:
        return NEVER
    return max(steps * profile.step - offset, 0.0)


def offset_of(world: World, profile: Profile, step: int, time: float) -> float:
    """Tell how far into the data a time is, which lies in this step."""
    return place_of(world, profile, step) * profile.step + (time - step_start(world, profile, step))


def area(profile: Profile, end: float) -> float:
    """Integrate the data, in their own order, from their start."""
    count, cycles = len(profile.values), 0.0
    if profile.repeat:
        cycles = end // (count * profile.step)
        end -= cycles * count * profile.step
    place = int(max(min(end // profile.step, count - 1.0), 0.0))
    whole = (cycles * profile.sums[count] + profile.sums[place]) * profile.step
    return whole + profile.values[place] * (end - place * profile.step)
