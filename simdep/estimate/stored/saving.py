"""A simulation that keeps its file up to date as it goes."""

import platform
import time
from collections.abc import Sequence
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path

from simdep.estimate.options import Options
from simdep.estimate.origin import Request
from simdep.estimate.result import Result
from simdep.estimate.running.fingerprint import fingerprint
from simdep.estimate.running.notices import notify
from simdep.estimate.simulation import Simulation
from simdep.estimate.stored.accumulators import accumulators_of
from simdep.estimate.stored.document import write_document
from simdep.estimate.stored.figures import figures_of
from simdep.estimate.stored.guard import check_target, refusal
from simdep.estimate.stored.resuming import EarlierRun
from simdep.formats.files import FilePath
from simdep.formats.yaml.writer import model_text
from simdep.model.document import Model
from simdep.model.errors import ModelError
from simdep.plan.measures import Measure
from simdep.plan.tables import Plan

_SECONDS_BETWEEN_CHECKPOINTS = 1.0
_WORK_FOR_A_CHECKPOINT = 30  # times as long as the last one took


class NotStoredError(ModelError):
    """The run came to its end, but its file could not be written."""

    result: Result


class StoredRun:
    def __init__(
        self, path: FilePath, model: Model, request: Request, earlier: EarlierRun | None
    ) -> None:
        if Path(path).suffix.lower() in (".csv", ".xlsx"):
            raise refusal(path, 'a stored result is JSON. For a table, use "write_workbook".')
        check_target(path, model)
        if earlier:
            earlier.check(request)
        self._path, self._model, self._request = path, model, request
        self._logs = earlier.logs if earlier else {}
        self._seconds_before = earlier.result.seconds if earlier else 0.0
        self._model_text = model_text(model)
        libraries = {name: version(name) for name in ("simdep", "numpy", "scipy", "numba")}
        self._versions = libraries | {
            "python": platform.python_version(),
            "sampling": fingerprint(),
        }
        self._due = time.monotonic() + _SECONDS_BETWEEN_CHECKPOINTS
        self._failing = False

    def simulate(
        self, plan: Plan, measures: Sequence[Measure], options: Options, *, breakdown: bool
    ) -> Result:
        run = Simulation(plan, measures, options, self._logs, self._checkpoint, breakdown=breakdown)
        result = self._result(run)
        try:
            self._store(result)
        except ModelError as error:
            failure = NotStoredError(error.problems)
            failure.result = result
            raise failure from None
        return result

    def _checkpoint(self, simulation: Simulation) -> None:
        began = time.monotonic()
        if began < self._due:
            return
        try:
            self._store(self._result(simulation))
            self._failing = False
        except ModelError as error:  # no reason to lose the run: the next try may succeed
            if not self._failing:
                notify(f"Warning: {error} The run goes on.")
            self._failing = True
        now = time.monotonic()
        self._due = now + max(_SECONDS_BETWEEN_CHECKPOINTS, _WORK_FOR_A_CHECKPOINT * (now - began))

    def _result(self, simulation: Simulation) -> Result:
        result = simulation.result_for(self._model, self._request)
        return replace(result, seconds=self._seconds_before + result.seconds)

    def _store(self, result: Result) -> None:
        rest = {"versions": self._versions, "accumulators": accumulators_of(self._logs)}
        write_document(self._path, figures_of(result, self._model_text) | rest)
