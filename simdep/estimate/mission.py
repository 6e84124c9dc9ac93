"""The experiment from time 0 to the horizon."""

from collections.abc import Sequence

from simdep.engine.interface import Engine, Stop
from simdep.estimate.details import Details
from simdep.estimate.experiment import Evidence, Finding, Reason, Summary
from simdep.estimate.gauges import make_gauge
from simdep.estimate.setting import Setting
from simdep.plan.measures import Measure


class Mission:
    open_ended = False

    def __init__(self, setting: Setting, measures: Sequence[Measure]) -> None:
        horizon = setting.plan.horizon
        assert horizon is not None
        self.measures = tuple(measures)
        self.details = Details(setting, horizon)
        self._certain = setting.certain
        self._gauges = {
            m.name: make_gauge(setting, horizon, m.quantity, m.subject) for m in measures
        }

    def run(self, engine: Engine, first: int, count: int, stop: Stop) -> Summary:
        missions = engine.missions(first, count, stop)
        summary = self.details.summarise(missions)
        for name, gauge in self._gauges.items():
            summary.samples[name] = gauge.sample(missions.accounts)
        return summary

    def finding(self, measure: Measure, evidence: Evidence, tail: float) -> Finding:
        if evidence.summary is None:
            return Finding.unknown(measure)
        sample = evidence.summary.samples[measure.name]
        interval = self._gauges[measure.name].interval(sample, tail, exact=self._certain)
        return Finding(interval, Reason.EXACT if self._certain else None)

    def successor(self, summary: Summary) -> None:
        return None
