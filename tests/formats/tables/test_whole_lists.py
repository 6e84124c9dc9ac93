"""Equipment lists with a row for each mode, and with the structure in a column."""

import io

import openpyxl
import pytest

import simdep
from simdep.formats.model_file import parse_model
from simdep.model import ModelError
from simdep.plan.lowering import lower

STATION = """Tag,Parent,Need,Qty,Mode,MTTF (h),MTTR (h)
pumps,station,2oo3,,,,
pump,pumps,,3,seal,500,10
pump,,,,bearing,1500,40
power,station,1,,,,
mains,power,,,,200,10
diesel,power,,,,300,20
"""
WRITTEN = """name: list
components:
  pump:
    count: 3
    renews: mode
    modes: {seal: {mttf: 500, mttr: 10}, bearing: {mttf: 1500, mttr: 40}}
  mains: {mttf: 200, mttr: 10}
  diesel: {mttf: 300, mttr: 20}
blocks:
  pumps: {need: 2, of: [pump]}
  power: {need: 1, of: [mains, diesel]}
  station: {series: [pumps, power]}
system: station
"""


@pytest.fixture
def load(written):
    return lambda table, name="list.csv": simdep.load(written(name, table))


def workbook(**sheets):
    book, data = openpyxl.Workbook(write_only=True), io.BytesIO()
    for name, text in sheets.items():
        sheet = book.create_sheet(name)
        for line in text.splitlines():
            sheet.append([cell or None for cell in line.split(",", 6)])
    book.save(data)
    return data.getvalue()


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("", ""),
        ("2oo3", "2"),
        ("2oo3", "2 of 3"),
        ("2oo3", "2OO3"),
        ("pump,,,,", "pump,pumps,,3.0,"),
        ("pump,pumps,,3,seal", "pump,pumps,,3,,,\npump,,,,seal"),
        ("mains,power", "mains,POWER"),
        ("300,20\n", "300,20\nstation,,all,,,,\n"),
        ("300,20\n", "300,20\nstation,,,,,,\n"),
        ("Mode", "Failure mode"),
    ],
)
def test_a_list_with_parents_is_a_whole_model(load, old, new):
    assert lower(load(STATION.replace(old, new))) == lower(parse_model(WRITTEN))


def test_under_components_a_list_gives_its_blocks_and_any_missing_system(load, written):
    written("list.csv", STATION)
    assert lower(load("components: list.csv", "list.yaml")) == lower(parse_model(WRITTEN))
    assert load("components: list.csv\nsystem: power", "m.yaml").system == "power"


def test_a_block_that_the_model_file_defines_is_left_to_it(load, written):
    written("list.csv", STATION.replace("power,station,1", "power,station,"))
    model = load("components: list.csv\nblocks: {power: {parallel: [mains]}}", "m.yaml")
    assert model.blocks["power"].parallel == ["mains"]
    assert 'cell B7: "power" is as "blocks" gives it, without "diesel"' in lower(model).warnings[0]


def test_a_block_s_row_takes_the_keys_of_a_block(load):
    model = load(
        "name,parent,need,dormancy,Takeover fails (%),count,demand,mttf\n"
        "plant,,,,,,70,\ntrain,plant,1,cold,2,2,,\npump,train,,,,2,,9"
    )
    train = model.blocks["train"]
    assert (train.standby, train.dormancy, int(train.count)) == (["pump"], "cold", 2)
    plan = lower(model)
    assert (plan.demand, plan.standbys[0].fails, len(plan.units)) == (70, 0.02, 4)


def test_a_list_gives_tanks_restarts_and_partial_failures(load):
    model = load(
        "name,parent,need,count,Tank size (m3),Buffer start (%),Restart (min),mttf,Carries (%)\n"
        "tank,plant,1,,500,50,30,,\npump,tank,,2,,,,9,60\nups,plant,,,5,,,,\nmains,ups,,,,,,9,"
    )
    plan = lower(model)
    nodes = {node.name: node for node in plan.nodes}
    assert (model.blocks["tank"].buffer, model.blocks["ups"].buffer) == ("tank_supply", "mains")
    assert (nodes["tank"].buffer.size / plan.ticks, nodes["tank"].buffer.start) == (500, 0.5)
    assert (nodes["tank_supply"].need, nodes["tank_supply"].restart.longest) == (1, 1_800_000)
    assert plan.units[0].modes[0].carries == 0.6


def test_each_mode_may_have_a_task_of_its_own(load):
    model = load("name,parent,mode,mttf,preventive every,preventive modes\np,s,a,1,5,a\np,,b,2,7,b")
    assert [task.modes for task in lower(model).units[0].tasks] == [(0,), (1,)]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2oo3", "2oo4", 'cell C2: "2oo4" is of 4 members, but "pumps" has 3'),
        ("2oo3", "most", "cell C2: blocks.pumps.need"),
        ("2oo3", "4", "cell C2: blocks.pumps.need"),
        ("pump,,,,", "pump,,,2,", 'cell D4: "count" is that of "pump" as a whole'),
        ("pump,,,,", "pump,power,,,", 'cell B4: "parent" is that of "pump" as a whole'),
        ("bearing", "seal", 'cell E4: this mode of "pump" is also in row 3'),
        ("bearing", "", 'cell E4: "pump" is also in row 3'),
        ("seal", "", "cell E3: .* Name this row's mode too"),
        ("1500", "-1", "cell F4: components.pump.modes.bearing.mttf"),
        ("bearing", "D.E", "cell E4: .* cannot hold"),
        ("diesel,power", "diesel,powr", 'cell B7: "station", "powr" have no parent'),
        ("diesel,power", "diesel,", '"diesel", "station" have no parent'),
        ("diesel,power", "diesel,mains", 'cell F6: "mains" is a block, .* takes no "mttf"'),
        ("mains,power,", "mains,power,1", 'cell C6: "need" belongs in the row of a block'),
        ("300,20\n", "300,20\nstation,power,,,,,\n", "form a loop"),
        ("Need", "Voting", 'cell C1: .* Did you mean "need"'),
        ("Parent", "Area", 'with no column "parent"'),
    ],
)
def test_a_faulty_list_is_refused_at_its_cell(load, old, new, message):
    with pytest.raises(ModelError, match=message):
        lower(load(STATION.replace(old, new)))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("1500,40", "1500,", 'cell G4: the mode "bearing" is never repaired, unlike "seal"'),
        ("1500,40", ",40", "4: this row gives no life, so its mode never occurs"),
        ("pump,,,,", ",,,,", 'cell A4: this row has no name, so it is a mode of "pump"'),
    ],
)
def test_a_gap_that_may_be_a_slip_is_named(load, old, new, message):
    assert message in " ".join(lower(load(STATION.replace(old, new))).warnings)


def test_without_parents_the_columns_of_blocks_are_named_as_unread(load, written):
    written("list.csv", "name,need,Model,Failure mode,mttf\npump,2,X,leaks etc.,5")
    (warning,) = lower(load("components: list.csv\nsystem: pump", "m.yaml")).warnings
    assert 'not read: "need", "Model", "Failure mode"' in warning


def test_a_workbook_may_hold_the_rest_of_the_model(load):
    settings = "Setting,Value\nHorizon,2 y\ncrews.shop.size,2\nreport.client,[Acme]\nname,"
    book = workbook(Settings=settings, Plant=STATION, Notes="Name,Parent\nname,what it means")
    plan = lower(model := load(book, "plant.xlsx"))
    assert (plan.name, plan.crews[0].size, model.report.client) == ("plant", 2, "[Acme]")
    assert (plan.horizon / plan.ticks, plan.warnings) == (17520, ())
    assert simdep.load("plant.xlsx#Plant") == model
    for old, new, message in [
        ("2 y", "soon", "#Settings:2: horizon"),
        ("name,", "crews.shop.size.x,1", "#Settings:5: cell B5: an earlier row also gives"),
    ]:
        with pytest.raises(ModelError, match=message):
            load(workbook(Settings=settings.replace(old, new), Plant=STATION), "plant.xlsx")
