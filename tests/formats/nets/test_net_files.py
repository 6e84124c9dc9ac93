"""Petri nets in PNPRO and PNML."""

import pytest

import simdep

NODES = """
  <template name="N" type="INTEGER" last-binding="2"/>
  <constant name="mu" consttype="REAL" value="2 * N"/>
  <place name="Up" marking="N"/> <place name="Fault"/> <place name="Down"/>
  <transition name="fail" type="EXP" delay="0.5"/>
  <transition name="masked" type="IMM" weight="99"/>
  <transition name="seen" type="IMM" priority="2"/>
  <transition name="mend" type="EXP" delay="mu" nservers="Single" guard="#Down &gt; 0 || False"/>
"""
EDGES = """
  <arc tail="Up" head="fail" kind="INPUT"/> <arc tail="fail" head="Fault" kind="OUTPUT"/>
  <arc tail="Fault" head="masked" kind="INPUT"/> <arc tail="masked" head="Up" kind="OUTPUT"/>
  <arc tail="Fault" head="seen" type="INPUT"/> <arc tail="seen" head="Down" kind="OUTPUT"/>
  <arc tail="Down" head="mend" kind="INPUT"/> <arc tail="mend" head="Up" kind="OUTPUT"/>
  <arc tail="Down" head="fail" kind="INHIBITOR" mult="2"/>
"""
PNPRO = f"""<project>
<gspn name="shop"><nodes>{NODES}</nodes><edges>{EDGES}</edges></gspn>
<gspn name="other"><nodes><place name="P" marking="7"/></nodes></gspn>
</project>"""
PNML = """<pnml xmlns="http://www.pnml.org/version-2009/grammar/pnml"><net id="n"><page id="g">
  <place id="p1"><name><text>in use</text></name>
    <initialMarking><value>Default,3</value></initialMarking></place>
  <place id="down"><capacity><value>2</value></capacity></place>
  <transition id="fail"><rate><value>0.5</value></rate><timed><value>true</value></timed>
    <infiniteServer><value>true</value></infiniteServer></transition>
  <transition id="mend"><rate><value>6</value></rate><timed><value>true</value></timed></transition>
  <arc id="1" source="p1" target="fail"/> <arc id="2" source="fail" target="down"/>
  <arc id="3" source="down" target="mend"/> <arc id="4" source="mend" target="p1"/>
</page></net></pnml>"""


@pytest.fixture
def load(tmp_path):
    def read(name, text, **parameters):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return simdep.load(tmp_path / name, parameters=parameters)

    return read


def value(model, measure="steady_unavailability"):
    return simdep.solve(model, measures=[measure])[measure].value


# Three units fail at 0.5 each while fewer than two are down, and one at a time is mended at 6.
TWO_DOWN = (1.5 * 1 / 36) / (1 + 1.5 / 6 + 1.5 * 1 / 36)


def test_pnpro_has_infinite_servers_and_the_higher_priority_wins(load):
    assert value(load("a.PnPro", PNPRO, N=3, down="#Down>1")) == pytest.approx(TWO_DOWN)


def test_pnml_has_one_server_and_capacities(load):
    for name in ("a.PNML", "a.xml"):
        assert value(load(name, PNML, down="in use < 2")) == pytest.approx(TWO_DOWN)


def test_a_page_and_a_template_that_are_not_chosen_are_warned_of(load):
    page, template, *_ = simdep.check(load("a.pnpro", PNPRO))
    assert "--set page=NAME" in page
    assert "--set N=VALUE" in template
    assert value(load("a.pnpro", PNPRO, page="other"), "net.P:steady_tokens") == 7


def test_a_net_is_saved_as_yaml(load, tmp_path):
    simdep.save(load("a.pnpro", PNPRO, N=3, down="Down > 1"), tmp_path / "a.yaml")
    assert value(simdep.load(tmp_path / "a.yaml")) == pytest.approx(TWO_DOWN)


@pytest.mark.parametrize(
    ("text", "old", "new", "words"),
    [
        (PNPRO, '"Fault"/>', '"Fault" domain="C"/>', "a.pnml:5: <place> belongs to a coloured net"),
        (PNPRO, "<template", "<color-class/><template", "coloured net"),
        (PNPRO, ' last-binding="2"', "", '"N" has no value'),
        (PNPRO, 'delay="mu"', 'delay="nu"', 'uses "nu"'),
        (PNPRO, 'tail="Up"', 'tail="Upp"', 'Did you mean "Up"'),
        (PNPRO, '"EXP" delay="0.5"', '"GEN" delay="Pareto[1, 2]"', "only I[t] and Uniform"),
        (PNPRO, 'delay="0.5"', 'delay="0,5"', "cannot read"),
        (PNML, "Default,3", "Default,3,Red,1", "coloured net"),
        (PNML, 'id="n"', 'id="n" type="symmetricnet"', "coloured net"),
        (PNML, "timed>", "other>", "has no times"),
        (PNML, 'target="fail"/>', 'target="fail"><type value="reset"/></arc>', '"reset"'),
    ],
    ids=lambda value: value[:20],
)
def test_what_is_not_read_is_refused_by_name(load, text, old, new, words):
    with pytest.raises(simdep.ModelError) as caught:
        simdep.check(load("a.pnml", text.replace(old, new)))
    assert words in str(caught.value)
