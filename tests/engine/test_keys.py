"""No key is accepted and ignored.

In these models `<a|b>` is a choice. Each b in turn, with a everywhere else, must change a result.
"""

import re
from functools import cache

import numpy as np
import pytest

from simdep.engine.compiled import CompiledEngine
from simdep.plan.lowering import lower
from tests.engine.keys import EVERY_KEY, values_by_key
from tests.engine.running import never
from tests.support import model_of

CHOICE = re.compile(r"<(.*?)\|(.*?)>")
NO_BEARING_ON_RESULTS = {"format", "name", "description", "measures", "report", "price"}
NO_BEARING_ON_RESULTS |= {field for kind, field in EVERY_KEY if kind == "Report"}

LAWS = """
horizon: 60
system: a
components:
  a: {life: {dist: exponential, rate: <0.1|0.2>}, repair: {dist: exponential, mean: <2|3>}}
  b: {life: {dist: weibull, shape: <2|3>, scale: <9|8>, location: <1|2>}}
  c: {life: {dist: weibull, shape: 2, mean: <9|8>}, repair: {dist: fixed, value: <2|3>}}
  d: {life: {dist: lognormal, mean: <9|8>, sd: <2|3>}}
  e: {life: {dist: lognormal, mu: <1|2>, sigma: <1|2>}}
  f: {life: {dist: normal, mean: <9|8>, sd: <2|3>}}
  g: {life: {dist: gamma, shape: <2|3>, scale: <9|8>}, repair: {dist: gamma, shape: 2, mean: <2|3>}}
  h: {life: {dist: erlang, stages: <2|3>, mean: <9|8>}}
  i: {life: {dist: uniform, low: <2|3>, high: <9|8>}}
  j: {life: {dist: triangular, low: <2|3>, mode: <4|5>, high: <9|8>}}
  k: {life: {dist: empirical, values: [2, <9|8>]}}
  l:
    life:
      dist: mixture
      of: [{dist: fixed, value: <2|3>}, {dist: fixed, value: 9}]
      weights: [1, <1|4>]
  m: {life: {dist: first_of, of: [{dist: fixed, value: <2|3>}, {dist: exponential, mean: 9}]}}
"""

SETTINGS = """
horizon: <60|70>
time_unit: <h|d>
when_down: <run|freeze>
parameters: {life: <10|20>}
demand: <80|90>
costs: {downtime: <1|2>, lost_production: <1|2>, discount_rate: <0|0.01>}
system: <a|b>
components:
  a: {mttf: $life, mttr: <2|3>, capacity: <60|70>, failed_at_start: <0|0.5>}
  b: {mttf: <10|20>, count: 1}
  c: {failure_rate: <0.1|0.2>, count: <1|2>}
  d: {mttf: 10}
  e: {mttf: 10}
  f: {life: {dist: fixed, value: 30}, age: <0|5>}
common_causes:
  flood: {members: [b, <d|e>], life: {dist: fixed, value: <5|6>}}
  design: {members: [d, e], beta: <0.1|0.5>}
dependencies: [{trigger: <a|b>, fails: [<c|d>], probability: <1|0.5>}]
"""

REPAIRS = """
horizon: 100
system: a
crews:
  fitters:
    size: <1|2>
    preempt: <false|true>
    work_cost: <1|2>
    salary: <1|2>
    shift:
      days: [mon, tue, <wed|thu>]
      from: <"04:00"|"05:00">
      to: <"20:00"|"21:00">
      at_end: <pause|finish>
  sparks: {size: 1}
stocks:
  shelf:
    initial: <1|2>
    lead_time: <5|6>
    reorder_at: <0|1>
    order: <1|2>
    unit_cost: <1|2>
    holding_cost: <1|2>
  bin: {initial: 1}
components:
  a:
    life: {dist: weibull, shape: 2, scale: 10}
    mttr: 2
    coverage: <1|0.5>
    delay: <0|1>
    stock: <shelf|bin>
    crew: <fitters|sparks>
    priority: <1|3>
    cost: <1|2>
    restoration: <0.5|1>
    kijima: <1|2>
  b: {count: 2, mttf: 10, mttr: 2, crew: fitters, priority: 2}
  c:
    modes:
      x:
        life: {dist: weibull, shape: <2|3>, scale: 10}
        repair: {dist: fixed, value: <1|2>}
        coverage: <0.5|1>
        inspection: {every: <5|6>}
        delay: <0|1>
        stock: <shelf|bin>
        crew: <fitters|sparks>
        priority: <1|3>
        cost: <1|2>
        restoration: <0.5|1>
        kijima: <1|2>
      y: {mttf: <30|40>, mttr: <1|2>}
      z: {failure_rate: <0.03|0.04>, mttr: 1}
"""

TASKS = """
horizon: 100
system: top
crews: {fitters: {size: 1}, sparks: {size: 1}}
stocks: {shelf: {initial: 99}, bin: {initial: 0}}
blocks: {top: {parallel: [a, b]}}
components:
  a:
    life: {dist: weibull, shape: 2, scale: 15}
    mttr: 2
    preventive:
      every: <9|8>
      first: <3|4>
      clock: <age|calendar>
      duration: <1|2>
      offline: <true|false>
      crew: <fitters|sparks>
      priority: <1|3>
      cost: <1|2>
      restoration: <1|0.5>
      stock: <shelf|bin>
      defer: <false|true>
  b:
    mttf: 10
    mttr: 2
    coverage: 0.5
    inspection:
      every: <9|8>
      first: <3|4>
      duration: <1|2>
      offline: <false|true>
      crew: <fitters|sparks>
      priority: <1|3>
      cost: <1|2>
      detects: <1|0.5>
      defer: <false|true>
  c: {count: 3, mttf: 10, mttr: 2, crew: fitters, priority: 2}
  d: {count: 2, preventive: {every: 9, duration: 1, stagger: <false|true>, opportunity: <1|8>}}
  e:
    count: 2
    mttf: 10
    inspection: {every: 4, stagger: <false|true>, warning: <1|2>}
    preventive: {clock: condition}
"""

BLOCKS = """
horizon: 60
system: a
components: {a: {mttf: 5, mttr: 3}, b: {mttf: 5, mttr: 3}, c: {mttf: 5, mttr: 3}, d: {mttf: 5}}
blocks:
  p: {series: [a, <b|c>]}
  q: {parallel: [a, <b|c>], load: {1: <1|2>}}
  r: {need: <1|2>, of: [a, <b|c>]}
  s: {fails_if: <1|2>, of: [a, b]}
  t: {fails_if_any: [a, <b|c>]}
  u: {fails_if_all: [a, <b|c>]}
  v: {fails_unless: <b|c>}
  w: {fails_in_order: [<a, b|b, a>]}
  first: {fails_if_first: [t, <a|c>], exclusive: <true|false>}
  x:
    network:
      from: <in|m>
      to: <out|n>
      links: [[in, m, a], [m, n], [n, out, <b|c>], [out, in, d]]
      directed: <false|true>
"""

RESTRICTIONS = """
horizon: 60
system: a
components: {a: {mttf: 5, mttr: 3}, b: {mttf: 5, mttr: 3}, c: {mttf: 5, mttr: 3}}
restrictions: [{seq: [<a, b|b, a>]}, {mutex: [c, <a|b>]}]
"""

COPIES = """
horizon: 60
system: top
components: {a: {mttf: 5, mttr: 3}, b: {mttf: 9, mttr: 3}}
blocks: {line: {series: [a, b], count: <2|3>, shares: [<a|b>]}, top: {parallel: [line]}}
"""

STANDBY = """
horizon: 100
system: top
components:
  a: {mttf: 9, mttr: 3, dormancy: <cold|hot>}
  b: {count: 3, mttf: 9, mttr: 3, coverage: {in_service: <0.5|1>, standby: <0.5|1>}}
blocks:
  top:
    standby: [<a, b|b, a>]
    need: <1|2>
    running: <2|3>
    dormancy: <0.5|hot>
    takeover: {fails: <0.1|0.3>, bumpless: <0.1|0.5>, outage: <1|2>, manual: <1|2>}
    failback: <false|true>
    rotate: <9|8>
"""

MACHINES = """
horizon: 60
system: a
components:
  a:
    states: {x: up, y: <up|down>, z: down}
    start: <x|y>
    transitions: [{from: x, to: <y|z>, rate: <0.1|0.2>}, {from: <y|x>, to: z, after: <3|4>}]
  b:
    states: {x: up, y: down}
    start: x
    step: <2|3>
    transitions: [{from: x, to: y, probability: <0.1|0.2>}]
"""

MODES = """
horizon: 100
system: top
components:
  a:
    count: 2
    renews: mode
    modes:
      x: {life: {dist: weibull, shape: 2, scale: 20}, mttr: 1}
      y: {life: {dist: weibull, shape: 3, scale: 30}, mttr: 5, failed_at_start: <0|0.5>}
    preventive: {every: 9, modes: [<x|y>]}
  b:
    renews: <mode|unit>
    mttr: 1
    coverage: 0.5
    modes: {x: {mttf: 9}, y: {life: {dist: fixed, value: 20}}}
    preventive: {clock: calendar, every: 9, restoration: 0, reveals: <true|false>}
blocks: {top: {standby: [a], dormancy: cold, takeover: {fails: 0.5, strikes: <x|y>}}}
common_causes: {flood: {members: [a], life: {dist: fixed, value: 25}, mode: <x|y>}}
"""

DEGRADED = """
horizon: 100
demand: 9
system: top
crews: {fitters: {size: 1}, sparks: {size: 1}}
stocks: {shelf: {initial: 99}, bin: {initial: 0}}
blocks: {top: {parallel: [a, b, c]}}
components:
  a: {mttf: 9, mttr: 3, capacity: 3, carries: <0.5|0.2>, offline: <false|true>}
  b:
    capacity: 3
    modes: {x: {mttf: 9, mttr: 3, carries: <0.5|0.2>, offline: <false|true>}}
  c:
    capacity: 3
    states: {x: up, y: <0.5|0.2>}
    transitions:
      - {from: x, to: y, rate: 0.2}
      - {from: y, to: x, rate: 1, crew: <fitters|sparks>, priority: <1|3>, cost: <1|2>}
      - {from: y, to: x, rate: 0.5, stock: <shelf|bin>}
  d: {count: 4, mttf: 5, mttr: 2, crew: fitters, priority: 2}
"""

PROFILES = """
horizon: 60
system: a
demand: {values: [<50|60>, 80], step: <7|8>, scale: <1|1.1>, repeat: <true|false>}
costs: {lost_volume: <1|2>}
components:
  a:
    mttf: 9
    mttr: 2
    ages: <1|2>
    capacity: {values: [40, 70, 90, 99], step: 3, shuffle: <3|6>, source: <x|y>}
"""

BUFFERS = """
horizon: 60
system: top
demand: 10
components: {a: {mttf: 9, mttr: 3, capacity: 30}, b: {mttf: 9, mttr: 3}}
blocks:
  tank: {buffer: <a|b>, size: <20|30>, start: <1|0.5>, refill: <0|9>}
  store: {buffer: b, holds: <1|2>}
  top: {series: [tank, store], freeze: <false|true>, restart: <1|2>}
"""

PHASES = """
horizon: 100
system: a
components: {a: {mttf: 9, mttr: 3, capacity: 5}, b: {mttf: 9, mttr: 3}}
phases:
  p: {duration: <9|8>, demand: <8|9>, ages: {a: <2|3>}, work: <true|false>, next: <q|r>}
  q: {duration: 5, system: <b|a>, on_failure: <p|r>}
  r: {duration: 1, counts_as: <up|down>, until: <null|repaired>}
"""

LOGISTICS = """
horizon: 200
system: top
crews:
  fitters:
    size: 2
    travel: <0|1>
    shift: {from: "04:00", to: "22:00", last_start: <"20:00"|"10:00">}
    works_while: <sea|f>
  boat:
    unbroken: <false|true>
    works_if:
      - {values: [1, <1|3>, 3, 0], step: <7|8>, scale: <1|0.6>, at_most: <2|3>, at_least: <0|1>}
      - {values: [1, 1, 3], step: 9, repeat: <true|false>, at_most: 2}
      - {values: [1, 1, 3, 1], step: 5, shuffle: <5|10>, source: <x|y>, at_most: 2}
  vessel: {call_out: {jobs: <1|2>, delay: <1|2>, cost: <1|2>, stays: <5|6>}}
  bench: {size: 1}
  bays: {size: 1}
stocks:
  site: {initial: 1, from: <depot|works>}
  depot: {initial: 0, repair: {time: <5|6>, share: <1|0.5>, crew: <bench|bays>, cost: <1|2>}}
  works: {initial: 1}
shutdowns:
  stop:
    of: <top|pair>
    every: <40|50>
    first: <5|6>
    trigger: <a|f>
    opportunity: <10|20>
    duration: <1|2>
    crew: <bench|bays>
    priority: <1|3>
    cost: <1|2>
    restores: [<a|f>]
    restoration: <1|0.5>
  other: {every: 30}
blocks: {top: {parallel: [a, pair]}, pair: {parallel: [b], berth: <bays|bench>}}
components:
  sea: {mttf: 20, mttr: 5}
  a: {life: {dist: weibull, shape: 2, scale: 20}, mttr: 2, crew: {fitters: <1|2>}, stock: site}
  b: {count: 2, mttf: 20, mttr: 2, crew: vessel}
  c: {count: 4, mttf: 9, mttr: 4, crew: bench, priority: 2}
  d: {modes: {x: {mttf: 20, mttr: 3, wait_for: <stop|other>}}}
  e: {mttf: 9, mttr: 4, crew: boat, preventive: {opportunity: 1, opportunity_of: <a|f>, cost: 1}}
  f: {mttf: 20, mttr: 2, wait_for: <stop|other>}
"""

NETS = """
horizon: 100
system: net
components:
  net:
    places: {a: <3|4>, b: 0, c: 0, d: 0}
    transitions:
      - {sets: {d: 1 - d}, after: 5}
      - {name: <wear|age>, takes: [a], gives: {b: <1|2>}, rate: <0.1|0.2>, servers: <1|2>}
      - {takes: {b: <1|2>}, gives: [a], weight: <1|3>, priority: <1|2>}
      - {takes: [b], gives: [c], unless: {c: <2|1>}, priority: 1}
      - {takes: [c], sets: {a: <3|2>}, if: <d|not d>, after: <9|8>, memory: <resume|restart>}
    down_if: <c|c == 2>
"""

MODELS = [
    LOGISTICS,
    NETS,
    PHASES,
    BUFFERS,
    DEGRADED,
    PROFILES,
    MODES,
    LAWS,
    SETTINGS,
    REPAIRS,
    TASKS,
    BLOCKS,
    RESTRICTIONS,
    COPIES,
    STANDBY,
    MACHINES,
]
CHOICES = [(text, choice.start()) for text in MODELS for choice in CHOICE.finditer(text)]
LABELS = [text[text.rindex("\n", 0, at) : text.index(">", at) + 1].strip() for text, at in CHOICES]


@cache
def variant(text, changed=None):
    return model_of(CHOICE.sub(lambda choice: choice[1 + (choice.start() == changed)], text))


@cache
def results(text, changed=None):
    missions = CompiledEngine(lower(variant(text, changed)), seed=1).missions(0, 30, never)
    return np.concatenate(
        [a.ravel() for a in (*missions.accounts.values(), *missions.profile.values())]
    )


@pytest.mark.parametrize(("text", "changed"), CHOICES, ids=LABELS)
def test_each_choice_changes_a_result(text, changed):
    before, after = results(text), results(text, changed)
    assert before.shape != after.shape or not np.allclose(before, after)


def test_every_key_is_among_the_choices():
    tried = set()
    for text, changed in CHOICES:
        before = set(values_by_key(variant(text)))
        for _, _, keys in set(values_by_key(variant(text, changed))) - before:
            tried.update(keys)
    # `dist` selects the class, so the other keys of each distribution stand for it.
    assert {field for _, field in EVERY_KEY - tried} == NO_BEARING_ON_RESULTS | {"dist"}
