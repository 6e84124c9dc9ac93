"""The events of one replication."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from simdep.engine.interface import Event
from simdep.estimate import presenting
from simdep.estimate.estimators.context import RunContext
from simdep.estimate.options import Options, read_whole
from simdep.estimate.records import as_json
from simdep.estimate.running.engines import Engines
from simdep.model.errors import ModelError, under
from simdep.model.quantities import read_duration
from simdep.plan.tables import Plan

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


@dataclass(frozen=True, kw_only=True)
class Trace:
    """The events of one mission in order, each a `(time, subject, event, detail)`."""

    events: tuple[Event, ...]
    time_unit: str
    engine: str
    seed: int
    replication: int
    _plan: Plan = field(repr=False, compare=False)

    def __iter__(self) -> Iterator[Event]:
        return iter(self.events)

    def __len__(self) -> int:
        return len(self.events)

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(list(self.events), columns=list(Event._fields))

    def to_dict(self) -> dict[str, Any]:
        """Give what `--json` prints."""
        return as_json(self) | {"events": [event._asdict() for event in self.events]}

    def plot(
        self,
        *,
        start: float | str = 0,
        end: float | str | None = None,
        ax: "Axes | None" = None,
    ) -> "Axes":
        """Draw the system, its units and its crews over the mission, or from `start` to `end`."""
        return presenting.plot(self, ax, window=self._window(start, end))

    def _repr_html_(self) -> str:
        return presenting.html(self)

    def _window(self, start: float | str, end: float | str | None) -> tuple[float, float]:
        plan, unit = self._plan, self.time_unit
        assert plan.horizon is not None
        with under("start"):
            since = read_duration(start, unit)
        with under("end"):
            until = plan.horizon if end is None else read_duration(end, unit)
        if not 0 <= since < until <= plan.horizon:
            last = f"{plan.horizon / plan.ticks:g} {unit}"
            raise ModelError(f'"start" must come before "end", and both within 0 to {last}.')
        return since / plan.ticks, until / plan.ticks


def trace_plan(plan: Plan, replication: int, options: Options) -> Trace:
    replication = read_whole("replication", replication, least=0)
    if plan.horizon is None:
        raise ModelError('a trace needs a horizon. Add "horizon" to the model, or use --horizon.')
    producers = () if plan.demand is None else (plan.system,)
    context = RunContext(plan, options.seed, producers, bool(options.processes))
    engine = Engines(context, options).current
    events = (e._replace(time=float(e.time) / plan.ticks) for e in engine.trace(replication))
    return Trace(
        events=tuple(events),
        time_unit=plan.time_unit,
        engine=engine.name,
        seed=options.seed,
        replication=replication,
        _plan=plan,
    )
