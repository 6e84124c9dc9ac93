"""Verifying the SIL of a safety function."""

import os
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from simdep.exact.refusal import NoExactMethod
from simdep.formats.draft import Draft
from simdep.formats.safety import draft_safety_function
from simdep.model import Model, ModelError
from simdep.model.document import Source
from simdep.model.quantities import tidy
from simdep.studies.safety import integrity
from simdep.studies.safety.design import Design, Group, design_of
from simdep.studies.safety.intervals import longest_interval
from simdep.studies.safety.lowering import dangerous_model, spurious_model
from simdep.studies.safety.result import WHOLE, Integrity, SilVerification
from simdep.studies.safety.solving import HOUR, Figures, Solver

_EVEN_POINTS = 400
_JUST_BEFORE = 1000.0  # ticks

Described = str | os.PathLike[str] | Mapping[str, Any]


def verify_sil(
    function: Described, *, parameters: Mapping[str, float | str] | None = None
) -> SilVerification:
    """Give the PFDavg, PFH, SIL band and spurious trip rate of a safety function, exactly.

    `function` is a YAML file, a table, or a mapping of the same keys. Raises NoExactMethod if a
    subsystem's Markov chain is too large.
    """
    return verify(read_design(function, parameters))


def read_design(function: Described, parameters: Mapping[str, float | str] | None) -> Design:
    if isinstance(function, Mapping):
        draft = Draft(dict(function), Source())
    else:
        draft = draft_safety_function(function)
    design = design_of(draft, {name: tidy(value) for name, value in (parameters or {}).items()})
    if WHOLE in design.written.subsystems:
        message = "this name is kept for the sum of the subsystems. Choose another."
        raise design.source.error(ModelError(message, "subsystems", WHOLE).problems)
    return design


def models_of(design: Design) -> dict[str, Model]:
    return {
        "dangerous": dangerous_model(design, design.groups),
        "spurious": spurious_model(design, design.groups),
    }


def verify(design: Design) -> SilVerification:
    models, solver = models_of(design), Solver(design)
    try:
        reached = solver.judged(*design.groups)
    except NoExactMethod as refusal:
        way_out = '"simdep sil --models FOLDER" writes the models to run.'
        raise NoExactMethod(f"The function has no exact value: {refusal} {way_out}") from refusal
    target = design.target
    if target is None and (band := integrity.band_of(reached, low_demand=design.low_demand)):
        target = integrity.band_limit(band, low_demand=design.low_demand)
    function = _integrity(solver, design.groups, target)
    return SilVerification(
        name=design.written.name,
        mission_time=design.mission_time,
        low_demand=design.low_demand,
        target=target,
        meets_target=None if design.target is None else reached < design.target,
        function=function,
        subsystems={group.name: _integrity(solver, [group], target) for group in design.groups},
        warnings=(*design.warnings, *_limits_of_the_claim(design, function)),
        models=models,
        _design=design,
        _curves=_curves(solver),
    )


def _integrity(solver: Solver, groups: Sequence[Group], target: float | None) -> Integrity:
    low_demand, exact = solver.design.low_demand, solver.figures(*groups)
    simplified = Figures(*map(sum, zip(*map(solver.simplified, groups), strict=True)))
    hft = min(group.hft for group in groups)
    return Integrity(
        pfd_avg=exact.pfd_avg,
        pfh=exact.pfh,
        sil=integrity.band_of(solver.judged(*groups), low_demand=low_demand),
        spurious_trip_rate=solver.trip_rate(*groups),
        simplified_pfd_avg=simplified.pfd_avg,
        simplified_pfh=simplified.pfh,
        pfd_avg_gap=_gap(solver, groups, "pfd_avg"),
        pfh_gap=_gap(solver, groups, "pfh"),
        hft=hft,
        sff=min(group.sff for group in groups),
        sil_by_route_1h=min(integrity.sil_by_route_1h(g.type, g.sff, g.hft) for g in groups),
        sil_by_iec_61511=integrity.sil_by_iec_61511(hft, low_demand=low_demand),
        longest_test_interval=longest_interval(solver, groups, target) if target else None,
    )


def _gap(solver: Solver, groups: Sequence[Group], figure: str) -> dict[str, float]:
    gaps = [solver.gap(group, figure) for group in groups]
    apart = sum(getattr(solver.figures(group), figure) for group in groups)
    overlap = getattr(solver.figures(*groups), figure) - apart
    return {reason: sum(gap[reason] for gap in gaps) for reason in gaps[0]} | {"overlap": overlap}


def _limits_of_the_claim(design: Design, function: Integrity) -> Iterator[str]:
    claimed = function.sil
    if design.target is not None:  # a target on a band's limit asks for that band
        claimed = integrity.band_of(design.target * (1 - 1e-9), low_demand=design.low_demand)
    if (allowed := max(function.sil_by_route_1h, function.sil_by_iec_61511)) < claimed:
        yield (
            f"the hardware fault tolerance allows at most SIL {allowed}, so SIL {claimed} cannot "
            "be claimed, whatever the probability. Add a channel to the weakest subsystem."
        )
    defeated = (g for g in design.groups if g.bypass and (not g.hft or g.testing == "together"))
    if not design.low_demand and any(defeated):
        yield "PFH counts failures, not time bypassed. The plant needs other protection meanwhile."


def _curves(solver: Solver) -> pd.DataFrame:
    groups = solver.design.groups
    whole = solver.dangerous(*groups)
    end = whole.landmarks[-1]
    before = (whole.dates - _JUST_BEFORE).clip(min=0.0)
    times = np.unique(
        np.concatenate([np.linspace(0, end, _EVEN_POINTS + 1), before, whole.landmarks])
    )
    times = times[times < end - _JUST_BEFORE]  # a test at the very end belongs to the next mission
    times = np.append(times, end - _JUST_BEFORE)
    columns = {group.name: solver.dangerous(group).course(times).down for group in groups}
    index = pd.Index(times / HOUR, name="time (h)")
    return pd.DataFrame(columns | {WHOLE: whole.course(times).down}, index=index)
