from pathlib import Path

import pytest

import simdep
from simdep.exact.chain.diagram import state_diagram
from tests.present.plots.looking import assert_legible, diagram, texts, title, words
from tests.support import plan_of

PLANT = """
components: {pump: {count: 3, mttf: 100 h}, valve: {mttf: 900 h}}
blocks: {pumps: {need: 2, of: [pump]}, plant: {series: [pumps, valve]}}
system: plant
"""
DUPLEX = """
time_unit: d
crews: {shop: {size: 1}}
components: {unit: {count: 2, mttf: 100 d, mttr: 2 d, crew: shop}}
blocks: {pair: {parallel: [unit]}}
system: pair
"""


def places(ax):
    return {text.get_text(): text.get_position() for text in ax.texts}


def scenario(name):
    return (Path(__file__).parents[3] / "scenarios" / f"{name}.yaml").read_text(encoding="utf-8")


def test_blocks_in_series_follow_one_another_and_redundant_ones_are_stacked():
    ax = diagram(PLANT)
    at = places(ax)
    assert title(ax) == "Block diagram of plant"
    assert "pumps: 2 of 3 needed" in at
    assert at["pump.1"][0] == at["pump.3"][0] < at["valve"][0]
    assert at["pump.1"][1] < at["pump.2"][1] == at["valve"][1] < at["pump.3"][1]


def test_a_tree_counts_failures_where_blocks_count_survivors():
    at = places(diagram(PLANT.replace("count: 3", "count: 4"), "tree"))
    assert at["plant"][1] < at["OR"][1] < at["pumps"][1] < at["3/4"][1] < at["pump.1"][1]


def test_another_node_can_be_drawn():
    assert "valve" not in texts(diagram(PLANT, node="pumps"))


@pytest.mark.parametrize(
    ("name", "kind", "heading"),
    [
        ("pumping-station", None, "Block diagram"),
        ("bridge", None, "Block diagram"),
        ("shared-memory", None, "Fault tree"),
        ("duplex-coverage", None, "Markov chain"),
        ("locomotive", "chain", "Markov chain"),
    ],
)
def test_a_model_is_drawn_legibly_and_by_default_as_it_is_written(name, kind, heading):
    ax = diagram(scenario(name), kind)
    assert title(ax).startswith(heading)
    assert_legible(ax)


def test_links_that_cross_or_skip_do_not_hide_one_another():
    ends = ["sa", "sb", "ac", "ad", "bc", "bd", "ct", "dt", "st", "sa"]
    links = ", ".join(f"[{a}, {b}, x.{number}]" for number, (a, b) in enumerate(ends, 1))
    ax = diagram(
        "components: {x: {count: 10, mttf: 10}}\nsystem: net\n"
        f"blocks: {{net: {{network: {{from: s, to: t, links: [{links}]}}}}}}"
    )
    assert {f"x.{number}" for number in range(1, 11)} <= set(texts(ax))
    assert_legible(ax)


@pytest.mark.parametrize("kind", ["blocks", "tree"])
def test_large_models_are_folded(kind):
    assert "pump\n× 200" in texts(diagram(PLANT.replace("count: 3", "count: 200"), kind))
    names = [f"unit_{number}" for number in range(200)]
    components = ", ".join(f"{name}: {{mttf: 10}}" for name in names)
    blocks = f"{{all: {{series: [{', '.join(names)}]}}}}"
    ax = diagram(f"components: {{{components}}}\nblocks: {blocks}\nsystem: all", kind)
    shown = sum(text in names for text in texts(ax))
    assert f"{200 - shown} more" in texts(ax)
    assert_legible(ax)


def test_a_diagram_names_what_it_cannot_show_and_marks_what_is_shared():
    coupled = PLANT + "common_causes: {flood: {members: [pump], beta: 0.1}}"
    assert "Not drawn: the model's common causes." in texts(diagram(coupled))
    assert texts(diagram(scenario("shared-memory"))).count("m3\nshared") == 2
    assert "shared" not in words(diagram(scenario("shared-memory"), node="side1"))


def test_a_chain_has_the_rates_of_the_textbook_in_the_unit_of_the_model():
    plan = plan_of(DUPLEX)
    chain = state_diagram(plan, plan.system)
    rates = {(arrow.source, arrow.target): arrow.weight for arrow in chain.arrows}
    assert rates == pytest.approx({(0, 1): 0.02, (1, 0): 0.5, (1, 2): 0.01, (2, 1): 0.5})
    assert (chain.down, chain.starts) == ([False, False, True], {0: 1})
    ax = diagram(DUPLEX, "chain")
    assert {"all up", "unit.1 in repair", "0.02", "0.01", "0.5"} <= set(texts(ax))
    assert "Rates are per d." in words(ax)


def test_steps_are_told_from_rates():
    ax = diagram(scenario("discrete-chain"))
    assert {"working", "failed", "p = 0.1", "p = 0.5"} <= set(texts(ax))
    assert "Rates" not in words(ax)


def test_what_cannot_be_drawn_is_refused():
    with pytest.raises(simdep.NoExactMethod, match="has 21 states"):
        diagram(DUPLEX.replace("count: 2", "count: 20"), "chain")
    with pytest.raises(simdep.ModelError, match="blocks, tree, chain"):
        diagram(DUPLEX, "pie")
    with pytest.raises(TypeError, match=r"simdep\.load"):
        simdep.draw("model.yaml")


def test_units_in_series_with_a_wide_block_stay_on_its_line():
    ax = diagram("""
components:
  {inlet: {mttf: 9}, compressor: {mttf: 9}, turbine: {mttf: 9}, cooler: {mttf: 9},
   separator: {mttf: 9}, panel: {mttf: 9}}
blocks:
  train: {series: [compressor, turbine, cooler, separator], count: 2}
  trains: {parallel: [train]}
  plant: {series: [inlet, trains, panel]}
system: plant
""")
    at = places(ax)
    assert at["inlet"][1] == at["panel"][1]
    assert_legible(ax)


def test_a_net_is_drawn_with_its_places_and_transitions():
    ax = simdep.draw(simdep.load(Path(__file__).parents[3] / "scenarios/repair-shop-net.yaml"))
    words = {text.get_text().partition("\n")[0] for text in ax.texts}
    assert {"working", "5", "on_bench", "fail", "begin", "Down if working < 3."} <= words
