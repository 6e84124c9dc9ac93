"""The run that a file holds, and whether another may take it up."""

import os
from dataclasses import asdict
from difflib import SequenceMatcher
from itertools import zip_longest
from typing import Any

from simdep.estimate.estimators.experiment import Reason
from simdep.estimate.options import USUAL_PRECISION, read_options
from simdep.estimate.origin import Request
from simdep.estimate.result import origin_of
from simdep.estimate.running.fingerprint import fingerprint
from simdep.estimate.stored.accumulators import logs_from
from simdep.estimate.stored.document import read_document
from simdep.estimate.stored.figures import result_from
from simdep.estimate.stored.guard import refusal
from simdep.formats.files import FilePath
from simdep.formats.yaml.writer import model_text
from simdep.model.document import Model
from simdep.model.errors import ModelError

_AFRESH = "or leave out --resume to start afresh."
_MOST_LINES_COMPARED = 200


class EarlierRun:
    """A stored run of this model, by this version of the code."""

    def __init__(self, path: FilePath, model: Model) -> None:
        self._path = path
        if not os.path.lexists(path):
            raise refusal(path, f"there is no such file to resume. Check its name, {_AFRESH}")
        document = read_document(path)
        self.result = result_from(document)
        self.request = origin_of(self.result).request
        if document["versions"]["sampling"] != fingerprint():
            raise self._refusal(
                f"it was made by another build of simdep ({document['versions']['simdep']}), "
                f"which may sample differently. Use that one, {_AFRESH}"
            )
        if change := _first_change(document["model_text"], model_text(model)):
            raise self._refusal(
                f"the model has changed: {change}. Use the same model, --set and --horizon, "
                + _AFRESH
            )
        self.logs = logs_from(document["accumulators"])

    def complete(self, given: dict[str, Any]) -> dict[str, Any]:
        """Take the options that were not given from the stored run."""
        stored = asdict(self.request)
        kept = ["seed", "confidence", "engine", "rare"]
        goal = {key: given[key] for key in ("replications", "precision") if key in given}
        goal = goal or {key: stored[key] for key in ("replications", "precision")}
        if (stored["max_time"] or 0) > read_options(**goal).seconds:
            kept.append("max_time")
        return {key: stored[key] for key in kept} | goal | given

    def check(self, request: Request) -> None:
        stored = self.request
        if stored.processes or request.processes:
            raise self._refusal("a file cannot tell whether your own processes are the same.")
        if request.seed != stored.seed:
            raise self._refusal(
                f"its seed is {stored.seed}, not {request.seed}. Leave out the seed, {_AFRESH}"
            )
        if set(request.measures) != set(stored.measures):
            names = ", ".join(stored.measures)
            raise self._refusal(f"its measures are {names}. Leave out the measures, {_AFRESH}")
        finished = self.result.stop not in (Reason.TIME, Reason.INTERRUPTED)
        if finished and (goal := _higher_goal(stored, request)):
            raise self._refusal(f"it has already reached {goal}. Ask for at least that, {_AFRESH}")

    def _refusal(self, reason: str) -> ModelError:
        return refusal(self._path, f"this run cannot be resumed, since {reason}")


def _higher_goal(stored: Request, request: Request) -> str | None:
    """Name the stored goal, if it is of the same kind as the new one and beyond it."""
    if stored.replications and request.replications:
        higher = stored.replications > request.replications
        return f"{stored.replications:,} replications" if higher else None
    if stored.replications or request.precision is None:
        return None
    precision = stored.precision or USUAL_PRECISION
    return f"a precision of {100 * precision:g}%" if precision < request.precision else None


def _first_change(stored: str, given: str) -> str | None:
    """Compare the texts of two models, but for the words that only label them."""
    old, new = (
        [line for line in text.split("\n") if not line.startswith(("name:", "description:"))]
        for text in (stored, given)
    )
    if old == new:
        return None
    alike = next(number for number, (a, b) in enumerate(zip_longest(old, new)) if a != b)
    old, new = (lines[alike : alike + _MOST_LINES_COMPARED] for lines in (old, new))
    kind, *_ = SequenceMatcher(None, old, new).get_opcodes()[0]
    if kind == "replace":
        return f'"{old[0].strip()}" has become "{new[0].strip()}"'
    return f'"{new[0].strip()}" is new' if kind == "insert" else f'"{old[0].strip()}" is gone'
