"""Cut sets and importance, as users see them."""

from dataclasses import asdict, dataclass, fields
from typing import TYPE_CHECKING, Any

from simdep.estimate import presenting
from simdep.estimate.options import read_whole
from simdep.estimate.records import as_json
from simdep.exact import cutsets, importance
from simdep.plan.measures import find_node
from simdep.plan.tables import Plan

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

MOST_LISTED = 100_000


@dataclass(frozen=True, slots=True)
class CutSets(cutsets.CutSets):
    """The minimal cut and path sets of a node, most probable first."""

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        listed = {"cut": self.cut_sets, "path": self.path_sets}
        rows = [(kind, s.events, s.probability) for kind, sets in listed.items() for s in sets]
        return pd.DataFrame(rows, columns=["kind", "events", "probability"])

    def to_dict(self) -> dict[str, Any]:
        return as_json(self)

    def plot(self, *, ax: "Axes | None" = None) -> "Axes":
        """Draw the most probable cut sets."""
        return presenting.plot(self, ax)

    def _repr_html_(self) -> str:
        return presenting.html(self)


@dataclass(frozen=True, slots=True)
class Importance(importance.Importances):
    """How much each basic event matters to a node, the most critical first."""

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        columns = [each.name for each in fields(importance.EventImportance)]
        return pd.DataFrame(list(map(asdict, self.events)), columns=columns).set_index("event")

    def to_dict(self) -> dict[str, Any]:
        return as_json(self)

    def plot(self, kind: str = "criticality", *, ax: "Axes | None" = None) -> "Axes":
        """Draw the events that rank highest by one of the importance measures of `to_frame`."""
        return presenting.plot(self, ax, kind=kind)

    def _repr_html_(self) -> str:
        return presenting.html(self)


def find_cut_sets(plan: Plan, node: str | None, most: int, *, long_run: bool) -> CutSets:
    most = read_whole("most", most, least=0, most=MOST_LISTED)
    found = cutsets.cut_sets(plan, _index(plan, node), most=most, long_run=long_run)
    return CutSets(**_with_warnings(found, plan))


def find_importance(plan: Plan, node: str | None, *, long_run: bool) -> Importance:
    found = importance.importances(plan, _index(plan, node), long_run=long_run)
    return Importance(**_with_warnings(found, plan))


def _index(plan: Plan, node: str | None) -> int:
    return plan.system if node is None else find_node(node, plan)


def _with_warnings(found: cutsets.CutSets | importance.Importances, plan: Plan) -> dict[str, Any]:
    values = {each.name: getattr(found, each.name) for each in fields(found)}
    return values | {"notes": (*plan.warnings, *found.notes)}
