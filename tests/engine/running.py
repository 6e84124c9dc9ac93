"""One model on one engine, read by name and in hours."""

import re
from functools import cached_property

import numpy as np

from simdep.engine.interface import Cost, Downtime, Takeover
from simdep.plan.accounts import Account
from simdep.plan.measures import find_node
from tests.support import plan_of

HOUR = 3_600_000.0


def never():
    return False


def short_plan(yaml_text):
    """Lower a model in which `fixed(10)` stands for `{dist: fixed, value: 10}`."""
    return plan_of(re.sub(r"fixed\((.*?)\)", r"{dist: fixed, value: \1}", yaml_text))


def within_errors(values, expected):
    """Tell whether a sample's mean is within four standard errors of what is expected."""
    values = np.asarray(values, dtype=float)
    return abs(values.mean() - expected) <= 4 * values.std(ddof=1) / np.sqrt(len(values))


class Run:
    """Figures are means over the replications; the log is that of the first."""

    def __init__(self, engine_class, yaml_text, replications=1, seed=1, **options):
        self.plan = short_plan(yaml_text)
        self.engine = engine_class(self.plan, seed=seed, **options)
        self.replications = replications

    @cached_property
    def trace(self):
        return self.engine.trace(0)

    @cached_property
    def missions(self):
        return self.engine.missions(0, self.replications, never)

    @property
    def accounts(self):
        return self.missions.accounts

    def log(self, *events):
        """List the trace's lines of these kinds, or all of them."""
        return [
            f"{time / HOUR:g} {subject} {event} {detail}".strip()
            for time, subject, event, detail in self.trace
            if not events or event in events
        ]

    def times(self, subject, event):
        return [e.time / HOUR for e in self.trace if (e.subject, e.event) == (subject, event)]

    def spells(self, node):
        """List when a node went down and came up again, which is None if it did not."""
        return list(zip(self.times(node, "down"), [*self.times(node, "up"), None], strict=False))

    def node(self, name=None):
        return self.plan.system if name is None else find_node(name, self.plan)

    def each(self, account, node=None):
        return self.accounts[Account[account.upper()]][:, self.node(node)]

    def downtime(self, node=None):
        return self.each("downtime", node).mean() / HOUR

    def failures(self, node=None):
        return self.each("failures", node).mean()

    def outages(self, node=None):
        return self.each("outages", node).mean()

    def production(self):
        return 1 - self.accounts[Account.SHORTFALL][:, 0].mean() / self.plan.horizon

    def why_down(self, unit):
        hours = self.missions.unit_downtime[self.node(unit)] / HOUR / self.replications
        return _named(Downtime, hours)

    def costs(self):
        return _named(Cost, self.accounts[Account.COST_BY_KIND].mean(axis=0))

    def takeovers(self, block=0):
        return _named(
            Takeover,
            self.accounts[Account.TAKEOVERS].mean(axis=0).reshape(-1, len(Takeover))[block],
        )

    def blame(self):
        plan = self.plan
        names = [row.name for row in (*plan.units, *plan.common_causes, *plan.shutdowns)] + [
            "other"
        ]
        names = [name + kind for name in names for kind in ("", " planned")]
        hours = self.missions.blame.total / HOUR / self.replications
        return {name: share for name, share in zip(names, hours, strict=True) if share}

    def crew(self):
        """Give the first crew's hours worked, hours that its jobs waited, and number of jobs."""
        accounts = self.accounts
        worked, waited = (
            accounts[Account.WORKED][:, 0] / HOUR,
            accounts[Account.WAITED][:, 0] / HOUR,
        )
        return worked.mean(), waited.mean(), accounts[Account.JOBS][:, 0].mean()

    def stock(self):
        """Give the first stock's requests, and how many of them were not met at once."""
        return self.accounts[Account.REQUESTS][:, 0].mean(), self.accounts[Account.STOCK_OUTS][
            :, 0
        ].mean()


def _named(kinds, values):
    return {kind.name.lower(): values[kind] for kind in kinds if values[kind]}


def alone(keys, horizon=30, more=""):
    """State a model of one component, which is called "unit"."""
    return f"{{horizon: {horizon}, components: {{unit: {{{keys}}}}}, system: unit, {more}}}"
