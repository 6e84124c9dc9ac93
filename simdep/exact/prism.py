"""The system's Markov chain in the PRISM language, which PRISM and Storm can check."""

from collections.abc import Iterator

import numpy as np

from simdep.exact.chain import LIMIT
from simdep.exact.chain.explore import Array, Chain, explore
from simdep.exact.chain.instant import Reward
from simdep.exact.chain.scope import Scope, Subjects, with_every_cost
from simdep.exact.chain.timetable import Timetable
from simdep.exact.refusal import NoExactMethod, require_features
from simdep.model.text import one_line
from simdep.plan.capabilities import Consumer
from simdep.plan.tables import Plan

__all__ = ["to_prism"]


def to_prism(plan: Plan) -> str:
    """Write the chain as a CTMC, with rates in the model's time unit."""
    scope = Scope(plan, Subjects((plan.system,)))
    timetable = Timetable(scope)
    if timetable:
        raise NoExactMethod(
            f'"{timetable.names[0]}" has events on fixed dates, which a PRISM CTMC cannot '
            'hold. Use "simdep solve", or give the interval an exponential distribution.'
        )
    require_features(plan, Consumer.PRISM, scope.rows)
    chain = explore(scope, timetable.opening, (), None, LIMIT)
    if np.count_nonzero(chain.start) > 1:
        raise NoExactMethod(
            f'"{plan.nodes[plan.system].name}" starts in a random state, through '
            '"failed_at_start" or a mixture, and a PRISM model has one initial state. '
            'Use "simdep solve".'
        )
    priced = plan.has_costs and with_every_cost(scope) == scope.subjects
    return "\n".join(_Writer(plan, chain, priced=priced).lines()) + "\n"


class _Writer:
    def __init__(self, plan: Plan, chain: Chain, *, priced: bool) -> None:
        self.plan, self.chain = plan, chain
        self.down = self.earnings(Reward.DOWN)
        # The up states come first, so that the labels stay short however large the chain.
        self.order = np.argsort(self.down, kind="stable")
        self.number = np.argsort(self.order)
        self.rewards = {
            "failures": self.earnings(Reward.FAILURES) * plan.ticks,
            "outages": self.earnings(Reward.OUTAGES) * plan.ticks,
        }
        if plan.demand is not None:
            self.rewards["production"] = self.earnings(Reward.PRODUCTION)
        if priced:
            self.rewards["cost"] = self.earnings(Reward.COST) * plan.ticks

    def earnings(self, reward: Reward) -> Array:
        return self.chain.rates.earnings.get((reward, self.plan.system), np.zeros(self.chain.size))

    def at_start(self, reward: Reward) -> float:
        return self.chain.opening.earned(np.ones(1), (reward, self.plan.system))

    def lines(self) -> Iterator[str]:
        plan, first_down = self.plan, int(np.count_nonzero(self.down == 0))
        yield f"// {' '.join(one_line(plan.name).split())}"
        yield f"// Written by simdep. Times are in {plan.time_unit}. Storm needs --prismcompat."
        yield "// Properties to check, and the measures that they give:"
        yield from (f"//   {formula:<34}// {measure}" for formula, measure in self.properties())
        yield from ("", "ctmc", "", "module plant")
        start = self.number[self.chain.start.argmax()]
        yield f"  s : [0..{max(self.chain.size - 1, 1)}] init {start};"
        yield from map(self.command, self.order)
        yield from ("endmodule", "")
        yield from (f'label "up" = s<{first_down};', f'label "down" = s>={first_down};')
        yield from ("", 'rewards "time"', "  true : 1;", "endrewards")
        yield from ("", 'rewards "downtime"', f"  s>={first_down} : 1;", "endrewards")
        for name, rates in self.rewards.items():
            items = [f"  s={s} : {r:.15g};" for s, r in enumerate(rates[self.order].tolist()) if r]
            yield from ("", f'rewards "{name}"', *(items or ["  true : 0;"]), "endrewards")

    def command(self, state: int) -> str:
        matrix = self.chain.rates.matrix
        row = slice(matrix.indptr[state], matrix.indptr[state + 1])
        source, rates = self.number[state], (matrix.data[row] * self.plan.ticks).tolist()
        moves = sorted(zip(self.number[matrix.indices[row]], rates, strict=True))
        # A state with no way out gets a loop, which changes nothing but is no deadlock.
        moves = [(target, rate) for target, rate in moves if target != source] or [(source, 1)]
        updates = " + ".join(f"{rate:.15g} : (s'={target})" for target, rate in moves)
        return f"  [] s={source} -> {updates};"

    def properties(self) -> Iterator[tuple[str, str]]:
        plan, by_first_down = self.plan, self.fails_when_first_down()
        yield 'S=? [ "down" ]', "steady_unavailability"
        yield 'R{"failures"}=? [ S ]', "steady_failure_rate"
        if "production" in self.rewards:
            yield 'R{"production"}=? [ S ]', "steady_production"
        if "cost" in self.rewards:
            yield 'R{"cost"}=? [ S ]', "steady_cost_rate"
        if by_first_down:
            yield 'R{"time"}=? [ F "down" ]', "mttf"
        if plan.horizon is None:
            return
        horizon = f"{plan.horizon / plan.ticks:.15g}"
        yield f'R{{"downtime"}}=? [ C<={horizon} ]', "downtime"
        for reward in (Reward.FAILURES, Reward.OUTAGES):
            early = self.at_start(reward)
            note = f", less the {early:.15g} at time 0" if early else ""
            yield f'R{{"{reward}"}}=? [ C<={horizon} ]', f"{reward}{note}"
        if by_first_down:
            yield f'P=? [ F<={horizon} "down" ]', "unreliability"

    def fails_when_first_down(self) -> bool:
        """Say whether no outage is planned and no failure is over at once."""
        up, inflow = self.down == 0, np.asarray(self.chain.rates.matrix @ self.down)
        falling = np.append(inflow[up], self.chain.start @ self.down)
        return all(
            np.allclose([*self.earnings(a)[up], self.at_start(a)], falling, rtol=1e-12, atol=0)
            for a in (Reward.FAILURES, Reward.OUTAGES)
        )
