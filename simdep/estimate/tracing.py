"""The events of one replication."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from simdep.engine.interface import Event
from simdep.estimate.engines import Engines
from simdep.estimate.options import Options, read_whole
from simdep.estimate.records import FORMAT
from simdep.estimate.setting import Setting
from simdep.model.errors import ModelError
from simdep.plan.tables import Plan

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, kw_only=True)
class Trace:
    """The events of one mission in order, each a `(time, subject, event, detail)`."""

    events: tuple[Event, ...]
    time_unit: str
    engine: str
    seed: int
    replication: int

    def __iter__(self) -> Iterator[Event]:
        return iter(self.events)

    def __len__(self) -> int:
        return len(self.events)

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(list(self.events), columns=list(Event._fields))

    def to_dict(self) -> dict[str, Any]:
        """Give what `--json` prints."""
        return {"format": FORMAT, **vars(self), "events": [e._asdict() for e in self.events]}


def trace_plan(plan: Plan, replication: int, options: Options) -> Trace:
    replication = read_whole("replication", replication, least=0)
    if plan.horizon is None:
        raise ModelError('a trace needs a horizon. Add "horizon" to the model, or use --horizon.')
    producers = () if plan.demand is None else (plan.system,)
    setting = Setting(plan, options.seed, producers, bool(options.processes))
    engine = Engines(setting, options).current
    events = (e._replace(time=float(e.time) / plan.ticks) for e in engine.trace(replication))
    return Trace(
        events=tuple(events),
        time_unit=plan.time_unit,
        engine=engine.name,
        seed=options.seed,
        replication=replication,
    )
