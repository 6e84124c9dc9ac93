"""The pictures of an exact solution."""

from matplotlib.axes import Axes

from simdep.exact.refusal import NoExactMethod
from simdep.model.errors import ModelError
from simdep.plan.tables import Plan
from simdep.present.plots import canvas, curves
from simdep.present.plots.exact_curves import ExactCurves


class Pictures:
    def __init__(self, plan: Plan) -> None:
        self._plan, self._curves = plan, ExactCurves(plan)

    def telling(self) -> list[str]:
        return curves.telling(self._curves.evidence)

    def draw(self, kind: str | None, ax: Axes | None) -> Axes:
        if self._plan.horizon is None:
            raise ModelError(
                'a curve needs a horizon. Add "horizon" to the model, or use --horizon.'
            )
        kind = next(iter(self.telling()), "reliability") if kind is None else kind
        canvas.check_kind(kind, curves.KINDS)
        if not (evidence := self._curves.evidence(kind)):
            raise NoExactMethod(f'No exact method gives the curve "{kind}". Simulate it instead.')
        caveat = self._curves.caveat(kind, evidence)
        curves.draw(ax := canvas.axes(ax), kind, evidence, self._plan.time_unit, caveat)
        return ax
