"""The functions that users call."""

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Unpack

from simdep.estimate.options import RunOptions, read_options, read_seconds, takes_run_options
from simdep.estimate.origin import Request
from simdep.estimate.result import Result
from simdep.estimate.simulation import Simulation
from simdep.estimate.stored.document import is_stored_result
from simdep.estimate.stored.guard import refusal
from simdep.estimate.tracing import Trace, trace_plan
from simdep.exact.refusal import refusal_of
from simdep.formats.reading import read_model
from simdep.model import Model, ModelError
from simdep.model.document import source_of
from simdep.plan.lowering import lower
from simdep.plan.measures import Measure, parse_measure, read_names, risks_by_phase, usual_measures
from simdep.plan.tables import Plan
from simdep.studies.solution import Solution, falls_short, solve_plan
from simdep.studies.validation import Validation, validate_plan

if TYPE_CHECKING:
    from simdep.engine.processes import PlantProcess
    from simdep.estimate.stored.resuming import EarlierRun
    from simdep.studies.structure import CutSets, Importance

__all__ = ["cut_sets", "importance", "load", "simulate", "solve", "trace", "validate"]


def load(
    path: str | os.PathLike[str],
    *,
    parameters: Mapping[str, float | str] | None = None,
    horizon: float | str | None = None,
) -> Model:
    """Read and check a model file, with other values for its parameters or horizon if given."""
    if is_stored_result(path):
        raise refusal(path, 'this is a stored result, not a model. "simdep report" shows it.')
    model = read_model(path, parameters)
    used = source_of(model).choices
    parameters = {name: value for name, value in (parameters or {}).items() if name not in used}
    if parameters or horizon is not None:
        return model.with_settings(parameters=parameters, horizon=horizon)
    return model


@takes_run_options
def simulate(
    model: Model,
    *,
    measures: Iterable[str] | None = None,
    processes: "Sequence[PlantProcess]" = (),
    out: str | os.PathLike[str] | None = None,
    resume: bool = False,
    breakdown: bool = False,
    **options: Unpack[RunOptions],
) -> Result:
    """Estimate measures by simulation, each with an interval, by default at 95% `confidence`.

    The run stops after `replications`, or at a `precision` such as "1%" or 0.01, or at `max_time`
    ("60s", or a number of seconds). With none of these it aims at 1% for at most 5 s. On Ctrl-C it
    returns what is known by then, with `stop == "interrupted"`.

    `processes` are functions of the `Plant` that give SimPy processes to run beside the model's.
    `scheduler` is the address of a Dask cluster. The result is stored in the file `out` as the run
    goes; `resume` takes up the run that is there, with its options for those left out.

    `breakdown` runs the missions again, for the tables "yearly" and, with a demand, "losses".
    """
    given: dict[str, Any] = {key: value for key, value in options.items() if value is not None}
    plan = lower(model)
    earlier = _earlier(model, out, resume)
    if earlier:
        given = earlier.complete(given)
        measures = earlier.request.measures if measures is None else measures
    read = read_options(**given, processes=processes)
    wanted = _measures(plan, measures)
    request = Request.of(wanted, read, given)
    with source_of(model).placing_blocks():
        if out is None:
            return Simulation(plan, wanted, read, breakdown=breakdown).result_for(model, request)
        from simdep.estimate.stored.saving import StoredRun

        stored = StoredRun(out, model, request, earlier)
        return stored.simulate(plan, wanted, read, breakdown=breakdown)


def solve(
    model: Model,
    *,
    measures: Iterable[str] | None = None,
    approximate: bool = False,
    max_time: float | str | None = None,
    progress: bool | None = None,
) -> Solution:
    """Give exact values, each with its method.

    With `approximate`, a measure that has none may get a numerical value, with its `error`.
    Raises NoExactMethod if one of `measures` has none within `max_time` or, where they are left
    out, if all the usual measures have none.
    """
    plan, wanted = prepare(model, measures)
    solution = solve_plan(
        plan, wanted, approximate=approximate, seconds=read_seconds(max_time), progress=progress
    )
    if solution.stop == "interrupted":
        raise KeyboardInterrupt
    if falls_short(solution.unsolved, wanted, asked=measures is not None):
        raise refusal_of(solution.unsolved)
    return solution


@takes_run_options
def validate(
    model: Model,
    *,
    measures: Iterable[str] | None = None,
    **options: Unpack[RunOptions],
) -> Validation:
    """Simulate and solve, and give a verdict on each measure. The options are as for `simulate`."""
    read = read_options(**options)
    return validate_plan(*prepare(model, measures), read)


def trace(
    model: Model,
    *,
    replication: int = 0,
    seed: int | None = None,
    engine: str | None = None,
    processes: "Sequence[PlantProcess]" = (),
) -> Trace:
    """List the events of one replication, counted from 0, of the run with this seed."""
    options = read_options(seed=seed, engine=engine, processes=processes)
    with source_of(model).placing_blocks():
        return trace_plan(lower(model), replication, options)


def cut_sets(
    model: Model, *, node: str | None = None, most: int = 20, long_run: bool = False
) -> "CutSets":
    """Count the minimal cut and path sets of a node or the system, and list the `most` probable."""
    from simdep.studies.structure import find_cut_sets

    return find_cut_sets(lower(model), node, most, long_run=long_run)


def importance(model: Model, *, node: str | None = None, long_run: bool = False) -> "Importance":
    """Give the importance measures of each basic event, for the horizon or in the long run."""
    from simdep.studies.structure import find_importance

    return find_importance(lower(model), node, long_run=long_run)


def prepare(model: Model, names: Iterable[str] | None) -> tuple[Plan, list[Measure]]:
    """Lower a model, and read the names of its measures, or take the usual ones."""
    plan = lower(model)
    if names is None and not plan.measures:  # a simulation has its table of phases instead
        names = [*usual_measures(plan), *risks_by_phase(plan)]
    return plan, _measures(plan, names)


def _measures(plan: Plan, names: Iterable[str] | None) -> list[Measure]:
    names = usual_measures(plan) if names is None else names
    return [parse_measure(name, plan) for name in read_names(names)]


def _earlier(model: Model, out: str | os.PathLike[str] | None, resume: bool) -> "EarlierRun | None":
    if not resume:
        return None
    if out is None or resume is not True:
        message = 'needs the file to be named by "out": --out FILE --resume, or resume=True.'
        raise ModelError(message, "resume")
    from simdep.estimate.stored.resuming import EarlierRun

    return EarlierRun(out, model)
