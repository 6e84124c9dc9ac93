"""A fit as the keys of a component: at its estimate, at its limits, and drawn at random."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypedDict

from simdep.model import Component, Model, ModelError, limits
from simdep.model.quantities import Raw
from simdep.model.text import one_line
from simdep.plan.lowering import lower
from simdep.studies.fitting.families import TIMES
from simdep.studies.fitting.profile import Profiles

DRAWS = 128
Keys = dict[str, Any]
_OF_REPAIR = ("restoration", "kijima")
_MOST_COORDINATES = 3


class Sample(TypedDict):
    parameters: dict[str, Raw]
    component: Keys


class Uncertainty(TypedDict):
    """What a study needs of a fit. It is plain data, which `fit --out` saves."""

    failures: int
    estimate: Sample
    limits: dict[str, list[Sample]]  # a parameter at each limit, the others at their best for that
    draws: list[Sample]


def component_at(likelihood: Profiles, at: Sequence[float], unit: str) -> Keys:
    keys = {key: _written(key, value, unit) for key, value in likelihood.keys(at).items()}
    repair = {key: keys.pop(key) for key in _OF_REPAIR if key in keys}
    return {"life": {"dist": likelihood.family.name, **keys}, **repair}


def is_loadable(component: Keys) -> bool:
    try:
        lower(Model(components={"x": Component(**component)}, system="x"))
    except ModelError:
        return False
    return True


def mode_name(written: str) -> str:
    """Give a name that a model takes."""
    return re.sub(r"[.:]|^\$", "_", one_line(written))[: limits.NAME_LENGTH].strip()


@dataclass(frozen=True)
class Choice:
    """The fits that go into the model: one for each mode, or a single one under ""."""

    parts: Mapping[str, Profiles]
    unit: str
    renews: str = "mode"

    @property
    def component(self) -> Keys:
        return self._sample({})["component"] if self.parts else {}

    def uncertainty(self, confidence: float) -> Uncertainty:
        from scipy.stats import qmc

        if not self.parts or not all(part.failures for part in self.parts.values()):
            raise ModelError("with no failure there is only a bound, from which nothing is drawn.")
        ends = {}
        for mode, part in self.parts.items():
            for which in part.free:
                points = []
                for side in (-1, 1):
                    limit = part.within(which, part.limit(which, (1 + side * confidence) / 2))
                    points.append(self._sample({mode: part.highest({which: limit}).at}))
                ends[_path(mode, part.name_of(which))] = points
        # The likelihoods of the modes are separate, so their errors are independent.
        sobol = qmc.Sobol(_MOST_COORDINATES * len(self.parts), seed=0)
        shares = sobol.random(DRAWS).reshape(DRAWS, len(self.parts), -1).tolist()
        draws = [
            {
                mode: part.draw(own)
                for (mode, part), own in zip(self.parts.items(), row, strict=True)
            }
            for row in shares
        ]
        return Uncertainty(
            failures=sum(part.failures for part in self.parts.values()),
            estimate=self._sample({}),
            limits=ends,
            draws=[self._sample(draw) for draw in draws],
        )

    def _sample(self, points: Mapping[str, Sequence[float]]) -> Sample:
        parameters, modes = {}, {}
        for mode, part in self.parts.items():
            at = points.get(mode, part.best)
            modes[mode] = component_at(part, at, self.unit)
            for which in part.free:
                name, value = part.name_of(which), part.value(which, at[which])
                parameters[_path(mode, name)] = _written(name, value, self.unit)
        component = modes.get("") or {"renews": self.renews, "modes": modes}
        return Sample(parameters=parameters, component=component)


def _path(mode: str, name: str) -> str:
    return f"{mode}.{name}" if mode else name


def _written(key: str, value: float, unit: str) -> Raw:
    short = float(f"{value:.5g}")
    if key in TIMES:
        return f"{short:.10g} {unit}"
    return int(short) if key in _OF_REPAIR and short.is_integer() else short
