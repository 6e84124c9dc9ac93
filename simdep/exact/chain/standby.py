"""How standby blocks settle after an event."""

from enum import Enum, auto

from simdep.exact.chain import structure, units
from simdep.exact.chain.instant import Cause, Event, Instant, Step
from simdep.exact.chain.state import Post
from simdep.exact.chain.timers import OVER, Timer
from simdep.plan.laws import Law
from simdep.plan.tables import Failure, Standby


class Takeover(Enum):
    FAILS = auto()
    BUMPLESS = auto()
    BUMPED = auto()


def settle(now: Instant) -> None:
    scope = now.scope
    while True:
        for member, post in now.state.posts.items():
            if post.stuck and member not in now.state.down:
                now.state.posts[member] = post._replace(stuck=False)
        if not (
            any(_react(now, block) for block in scope.innermost_first)
            or any(_fill(now, block) for block in scope.standbys)
            or any(_fail_back(now, block) for block in scope.standbys)
        ):
            return


def _members(now: Instant, block: int) -> tuple[int, ...]:
    return now.plan.nodes[now.plan.standbys[block].node].members


def _serving(now: Instant, block: int) -> list[int]:
    posts = now.state.posts
    return [m for m in _members(now, block) if m in posts and posts[m].block == block]


def _spares(now: Instant, block: int) -> list[int]:
    """List the members that are up and free."""
    state = now.state
    return [m for m in _members(now, block) if m not in state.posts and m not in state.down]


def _hides(now: Instant, member: int) -> bool:
    conditions = (now.state.conditions[unit] for unit in now.scope.beneath(member))
    return any(each.hidden for condition in conditions for each in (condition, *condition.sides))


def _react(now: Instant, block: int) -> bool:
    state = now.state
    fallen = [m for m in _serving(now, block) if m in state.down and not state.posts[m].stuck]
    causes = {member: now.causes[member] for member in fallen}
    leaving = [member for member in fallen if causes[member] is not Cause.HIDDEN]
    now.in_turn(leaving)
    for member in fallen:
        if member in leaving:
            _leave(now, member)
        else:
            state.posts[member] = state.posts[member]._replace(stuck=True)
    for member in leaving:
        _replace(now, block, leaving, causes[member])
    return _deal_with_stuck(now, block) or bool(fallen)


def _deal_with_stuck(now: Instant, block: int) -> bool:
    standby = now.plan.standbys[block]
    node = now.plan.nodes[standby.node]
    if standby.node not in now.state.down or len(structure.counting(now.state, node)) >= node.need:
        return False
    stuck = [member for member in _serving(now, block) if now.state.posts[member].stuck]
    hiding = [member for member in stuck if _hides(now, member)]
    for member in hiding:
        units.reveal(now, now.scope.beneath(member))
    if standby.manual is None:
        return bool(hiding)
    for member in stuck:
        _leave(now, member)
    for _ in stuck:
        _replace(now, block, stuck, Cause.HIDDEN)
    return bool(stuck)


def _replace(now: Instant, block: int, leavers: list[int], cause: Cause) -> None:
    """Try the free members, in listed order, for a place that one of the leavers has left."""
    state, standby = now.state, now.plan.standbys[block]
    free = [m for m in _members(now, block) if m not in state.posts and m not in leavers]
    now.in_turn([member for member in free if member not in state.down or _hides(now, member)])
    for member in free:
        if member in state.down:
            units.reveal(now, now.scope.beneath(member))
            continue
        timed = block in now.scope.timed_outages
        outcome = now.choose(_takeovers(standby, cause, timed=timed))
        if outcome is Takeover.FAILS:
            _fail_on_demand(now, standby.strikes[_members(now, block).index(member)])
            continue
        outage = standby.manual if cause is Cause.HIDDEN else standby.outage
        _enlist(now, block, member, outage if outcome is Takeover.BUMPED else None)
        return


def _takeovers(standby: Standby, cause: Cause, *, timed: bool) -> list[tuple[float, Takeover]]:
    if cause is Cause.PLANNED:
        return [(1.0, Takeover.BUMPLESS)]
    works = 1 - standby.fails
    if cause is Cause.HIDDEN:
        bumpless = 0.0 if timed else works
    else:
        can_bump = timed and standby.outage is not None and works - standby.bumpless > 1e-15
        bumpless = standby.bumpless if can_bump else works
    odds = zip((standby.fails, bumpless, works - bumpless), Takeover, strict=True)
    return [(probability, outcome) for probability, outcome in odds if probability > 0]


def _fail_on_demand(now: Instant, strikes: tuple[Failure, ...]) -> None:
    working = [failure for failure in strikes if failure.unit not in now.state.down]
    now.in_turn([failure.unit for failure in working])
    units.strike(now, working[:1], known=True)


def _fill(now: Instant, block: int) -> bool:
    if len(_serving(now, block)) == now.plan.standbys[block].running:
        return False
    spares = _spares(now, block)
    now.in_turn(spares)
    if spares:
        _enlist(now, block, spares[0])
    return bool(spares)


def _fail_back(now: Instant, block: int) -> bool:
    if not now.plan.standbys[block].failback:
        return False
    back = [member for member in _spares(now, block) if member in now.flipped]
    members, serving = _members(now, block), _serving(now, block)
    if not back or members.index(serving[-1]) < members.index(back[0]):
        return False
    _leave(now, serving[-1])
    _enlist(now, block, back[0])
    return True


def rotate(now: Instant, block: int) -> None:
    state, members = now.state, _members(now, block)
    if not state.seniority[block]:
        return
    senior = state.seniority[block][0]
    place = members.index(senior)
    for member in (*members[place + 1 :], *members[:place]):
        if member in state.posts:
            continue
        if member not in state.down:
            _leave(now, senior)
            _enlist(now, block, member, cause=Cause.PLANNED)
            return
        units.reveal(now, now.scope.beneath(member))


def _leave(now: Instant, member: int) -> None:
    block = now.state.posts.pop(member).block
    now.due.discard(Event(Step.OUTAGE_END, block, _members(now, block).index(member)))
    if block in now.state.seniority:
        now.state.seniority[block] = tuple(m for m in now.state.seniority[block] if m != member)


def _enlist(
    now: Instant, block: int, member: int, outage: Law | None = None, cause: Cause = Cause.KNOWN
) -> None:
    def rank(other: int) -> int:
        return _members(now, block).index(other) if other in now.enlisted else -1

    now.state.posts[member] = Post(block)
    now.enlisted.add(member)
    if block in now.state.seniority:
        now.state.seniority[block] = tuple(sorted((*now.state.seniority[block], member), key=rank))
    set_outage(now, member, None if outage is None else now.draw(outage), cause)


def set_outage(now: Instant, member: int, outage: Timer | None, cause: Cause = Cause.KNOWN) -> None:
    post = now.state.posts[member] = now.state.posts[member]._replace(outage=outage)
    standby = now.plan.standbys[post.block]
    if outage is OVER:
        now.due.add(Event(Step.OUTAGE_END, post.block, _members(now, post.block).index(member)))
    structure.update(now, now.scope.nodes & {standby.node, standby.lost}, cause)
