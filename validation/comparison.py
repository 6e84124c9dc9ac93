"""One case through its closed forms, the solver and both engines."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from simdep.estimate.options import read_options
from simdep.estimate.result import Estimate
from simdep.estimate.simulation import Simulation
from simdep.plan.measures import Measure
from simdep.plan.tables import Plan
from simdep.present import numbers
from simdep.studies.solution import ExactValue, exact_values
from simdep.studies.validation import FALSE_ALARM, judge
from validation.cases import Case, rounds_to
from validation.tables import Line

HEADINGS = (
    *("Scenario", "Measure", "Reference", "Closed form", "Solver", "Chain"),
    *("SimPy", "Compiled", "Solver's method"),
)
COMPILED_SEED, SIMPY_SEED = 1, 2
COMPILED_EVENTS, SIMPY_EVENTS = 5_000_000, 20_000
RARE_PRECISION = 0.02
CONFIDENCE = 0.95

_PILOT_SEED, _PILOT_REPLICATIONS = 0, 20
_FEWEST_REPLICATIONS = 5
_UNJUDGED = "no exact value"


@dataclass(frozen=True)
class Outcome:
    """An estimate, and the verdict of `simdep validate` on it."""

    estimate: Estimate
    verdict: str

    def __str__(self) -> str:
        found = self.estimate
        if found.exact:
            return numbers.exact(found.estimate)
        value, limits = numbers.with_interval(found.estimate, found.low, found.high)
        return f"{value} ({limits})"


def confidence_for(cases: Sequence[Case]) -> float:
    """Share the chance of a false alarm among every measure and engine (Bonferroni)."""
    return 1 - FALSE_ALARM / sum(len(case.closed_forms) * (1 if case.rare else 2) for case in cases)


def simulation(plan: Plan, measures: Sequence[Measure], **options: Any) -> Simulation:
    """Run on one core and with no time limit that could bite, so the machine changes nothing."""
    options = {"engine": "compiled", "rare": "off"} | options
    return Simulation(
        plan, measures, read_options(jobs=1, max_time="1h", progress=False, **options)
    )


class Trial:
    """Simulations of a plan, judged against exact values."""

    def __init__(self, plan: Plan, exact: dict[str, list[ExactValue]], strict: float) -> None:
        self._plan, self._exact, self._strict = plan, exact, strict

    def outcomes(self, measures: Sequence[Measure], **options: Any) -> dict[str, Outcome]:
        run = simulation(self._plan, measures, **options)
        shown, strict = run.estimates(CONFIDENCE), run.estimates(self._strict)
        found = {}
        for measure in measures:
            name, verdict = measure.name, _UNJUDGED
            if self._exact[name]:
                verdict, _ = judge(measure, shown[name], strict[name], self._exact[name])
            found[name] = Outcome(shown[name], verdict)
        return found

    def within(
        self, events: int, measures: Sequence[Measure], **options: Any
    ) -> dict[str, Outcome]:
        """Give each span of time as many replications as make about so many events."""
        found: dict[str, Outcome] = {}
        for group in _by_span(measures):
            pilot = simulation(
                self._plan, group, seed=_PILOT_SEED, replications=_PILOT_REPLICATIONS
            ).result()
            # Setting up a replication costs about an event for each node.
            pace = pilot.events / _PILOT_REPLICATIONS + len(self._plan.nodes)
            count = max(int(events / pace), _FEWEST_REPLICATIONS)
            found |= self.outcomes(group, replications=count, **options)
        return found


def _by_span(measures: Sequence[Measure]) -> Iterator[list[Measure]]:
    def span(measure: Measure) -> int:
        return measure.definition.span.value

    return (list(group) for _, group in groupby(sorted(measures, key=span), key=span))


def compare(case: Case, strict: float) -> list[Line]:
    """Give a line for each measure. `strict` is the confidence at which a verdict is given."""
    plan, measures = case.setup.prepare(case.closed_forms)
    solved, _ = exact_values(plan, measures, every_method=True)
    exact = {m.name: _closed_form(case, m.name) + solved.get(m.name, []) for m in measures}
    trial = Trial(plan, exact, strict)
    simpy, replayed = {}, {}
    if case.rare:
        compiled = trial.outcomes(measures, seed=COMPILED_SEED, rare="on", precision=RARE_PRECISION)
    else:
        compiled = trial.within(case.effort * COMPILED_EVENTS, measures, seed=COMPILED_SEED)
        simpy = trial.within(SIMPY_EVENTS, measures, seed=SIMPY_SEED, engine="simpy")
        replayed = trial.within(SIMPY_EVENTS, measures, seed=SIMPY_SEED)
    lines = []
    for measure in measures:
        name = measure.name
        reference = case.references.get(name, "")
        values = _exact_cells(measure, _closed_form(case, name), solved.get(name, []))
        methods = solved[name][0].method if name in solved else "none applies"
        cells = (reference, *values, str(simpy.get(name, "")), str(compiled[name]), methods)
        fault = _exact_fault(case, name, exact[name], solved=name in solved) or _simulation_fault(
            compiled[name], simpy.get(name), replayed.get(name)
        )
        lines.append(Line((str(case.setup), name, *cells), fault))
    return lines


def _closed_form(case: Case, name: str) -> list[ExactValue]:
    value = case.closed_forms[name]
    return [] if value is None else [ExactValue(value=float(value), method="harness", unit="")]


def _exact_cells(measure: Measure, closed: list[ExactValue], solved: list[ExactValue]) -> list[str]:
    chain = [found for found in solved if found.method.startswith("Markov chain")]
    share = measure.definition.share
    return [
        numbers.exact(column[-1].value, share=share) if column else ""
        for column in (closed, solved[:1], chain)
    ]


def _exact_fault(case: Case, name: str, exact: list[ExactValue], *, solved: bool) -> str | None:
    if not solved and name not in case.beyond_solver:
        return "the solver declines"
    if (reference := case.references.get(name)) and not all(
        rounds_to(found.value, reference) for found in exact
    ):
        return "differs from the reference"
    return None


def _simulation_fault(
    compiled: Outcome, simpy: Outcome | None, replayed: Outcome | None
) -> str | None:
    """The compiled engine must confirm the value; SimPy's short run must not contradict it."""
    if compiled.verdict not in ("agree", _UNJUDGED):
        return f"compiled: {compiled.verdict}"
    if simpy and simpy.verdict == "disagree":
        return "SimPy: disagree"
    if repr(simpy) != repr(replayed):  # as text, in which NaN equals NaN
        return "the engines differ on one seed"
    return None
