"""A fit as an uncertain input of a model: its estimate, limits or draws put into a component."""

import json
import os
import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from simdep.formats.files import read_bytes
from simdep.model import Model, ModelError
from simdep.model.base import plain
from simdep.model.document import Source, build_model, source_of
from simdep.model.errors import quoted, suggest, under
from simdep.plan.lowering import lower
from simdep.studies.fitting.components import DRAWS, Keys, Sample, Uncertainty
from simdep.studies.fitting.families import FAMILIES
from simdep.studies.fitting.result import Fit
from simdep.studies.fitting.study import fit

_FILE = re.compile(r".*\.(json|csv|tsv|txt|xls[xm](#.+)?)", re.IGNORECASE | re.DOTALL)
_LIFE = ("life", "mttf", "failure_rate")
_PASTE = 'Paste the lines that "simdep fit" prints.'


@dataclass(frozen=True)
class FittedInput:
    name: str  # of a component, or of a mode as in "pump.seal"
    uncertainty: Uncertainty
    warnings: tuple[str, ...]

    def put(self, model: Model, sample: Sample) -> Model:
        keys = plain(model)
        for holder, fitted in self._places(keys, sample["component"]):
            for key in _LIFE:
                holder.pop(key, None)
            holder.update(fitted)
        return build_model(keys, source_of(model))

    def settle(self, model: Model, studied: Collection[str]) -> tuple[Model, list[str]]:
        """Put the estimate into a model whose `studied` parameters must keep their effect."""
        estimate = self.uncertainty["estimate"]
        with under("uncertain", self.name):
            for holder, fitted in self._places(plain(model), estimate["component"]):
                replaced = str([holder.get(key) for key in (*_LIFE, *fitted)])
                for name in set(re.findall(r"\$(\w+)", replaced)).intersection(studied):
                    raise ModelError(f'the fit replaces "${name}", which is studied too. Keep one.')
            settled = self.put(model, estimate)
        warnings = [f"{self.name}: {warning}" for warning in self.warnings]
        if lower(settled).units != lower(model).units:
            values = ", ".join(f"{key} {value}" for key, value in estimate["parameters"].items())
            warnings.append(f"{self.name}: the fit ({values}) replaces what the model has.")
        return settled, warnings

    def _places(self, keys: Keys, fitted: Keys) -> Iterator[tuple[Keys, Keys]]:
        """Pair the keys of the component, or of each of its modes, with those that were fitted."""
        holder = _holder(keys, self.name)
        own, modes = holder.get("modes", {}), fitted.get("modes", {})
        if own and not modes:
            example = quoted(f"{self.name}.{next(iter(own))}")
            raise ModelError(f"the records have no modes. Say which they are of, as in {example}.")
        for mode in modes:
            if mode not in own:
                raise ModelError(
                    f"the records have a mode {quoted(mode)}, and this has not. {_PASTE}"
                )
        yield from [(own[mode], modes[mode]) for mode in modes] or [(holder, fitted)]


def is_fit(given: object) -> bool:
    return isinstance(given, Fit | os.PathLike) or bool(_FILE.fullmatch(str(given)))


def read_fitted(model: Model, name: str, given: Any, confidence: float) -> FittedInput:
    """Take a fit, a saved fit, or records, to which the model's own distribution is fitted."""
    with under("uncertain"):
        holder = _holder(plain(model), name)
    if not isinstance(given, Fit):
        if Path(given).suffix.lower() == ".json":
            return _saved(name, os.fspath(given))
        given = fit(given, confidence=confidence, dist=_distribution(holder))
    with under("uncertain", name):
        return FittedInput(name, given._uncertainty, given.warnings)


def _holder(keys: Keys, name: str) -> Keys:
    component, dot, mode = str(name).partition(".")
    components = keys.get("components", {})
    if component not in components:
        hint = suggest(component, components)
        raise ModelError(
            f"a fit is that of a component, and there is no {quoted(component)}. {hint}"
        )
    holder: Keys = components[component]
    modes: dict[str, Keys] = holder.get("modes", {})
    if dot and mode not in modes:
        hint = suggest(mode, modes) if modes else "Name the component alone."
        raise ModelError(f"{quoted(component)} has no mode {quoted(mode)}. {hint}")
    return modes[mode] if dot else holder


def _distribution(holder: Keys) -> str | None:
    """Name the distribution that a component has, if it is one that can be fitted."""
    names = set()
    for part in holder.get("modes", {"": holder}).values():
        life = part.get("life") or holder.get("life") or {"dist": "exponential"}
        names.add(life["dist"] + "_3p" * ("location" in life))
    known = {"exponential", "weibull_3p", *(family.name for family in FAMILIES)}
    return names.pop() if len(names) == 1 and names <= known else None


def _saved(name: str, file: str) -> FittedInput:
    with Source(file).placing_problems():
        data = read_bytes(Path(file))
        try:
            document = json.loads(data)
            found: Uncertainty = document["uncertainty"]
            ends = [sample for low, high in found["limits"].values() for sample in (low, high)]
            names = found["estimate"]["parameters"].keys()
            is_sound = len(found["draws"]) == DRAWS and found["limits"].keys() == names
            samples = (found["estimate"], *ends, *found["draws"])
            if is_sound and found["failures"] > 0 and all(_is_sample(s, names) for s in samples):
                return FittedInput(name, found, tuple(map(str, document["warnings"])))
        except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
            pass
        raise ModelError('this is not a saved fit. Make one with "simdep fit RECORDS --out FILE".')


def _is_sample(sample: Sample, names: Collection[str]) -> bool:
    parts: Mapping[str, Keys] = sample["component"].get("modes", {"": sample["component"]})
    has_lives = all(isinstance(part["life"], dict) for part in parts.values())
    return has_lives and sample["parameters"].keys() == set(names)
