import contextlib
import datetime
import io
import zipfile

import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from simdep.formats.reading import read_model
from simdep.formats.tables.cells import read_quantity
from simdep.model import ModelError, limits
from simdep.plan.lowering import lower
from tests.support import plan_of

REST = "name: m\ncrews: {shop: {}}\nparameters: {life: 3}\nsystem: pump\n"
CLEAN = "name,count,MTTF (h),mttr,crew\nKühler,2,1250.5,30 min,shop\npump,,9000,8,\n"
INLINE = "{Kühler: {count: 2, mttf: 1250.5, mttr: 0.5, crew: shop}, pump: {mttf: 9000, mttr: 8}}"
SEEDED = settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=150,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)


@pytest.fixture
def plan(written):
    def plan_with(table, name="list.csv", entry=None):
        written(name, table)
        return lower(read_model(written("m.yaml", f"components: {entry or name}\n{REST}")))

    return plan_with


def units_of(components):
    return plan_of(f"components: {components}\n{REST}").units


def workbook(*rows, change=lambda sheet: None):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    change(book.active)
    book.save(data)
    return data.getvalue()


SAVED = {
    "clean": CLEAN,
    "mark": "\ufeff" + CLEAN,
    "utf-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "code page": CLEAN.encode("cp1252"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "stated delimiter": "sep=|\n" + CLEAN.replace(",", "|"),
    "windows": CLEAN.replace("\n", "\r\n") + "\x1a",
    "title and gaps": "Plant 7, rev. B\n\n" + CLEAN.replace("\n", "\n,,,,\n"),
    "spaces": CLEAN.replace(",", " , "),
    "case": CLEAN.replace("name,count", "NAME,Count").replace("shop", "SHOP"),
    "wide brackets": CLEAN.replace(" (h)", "（h）"),
    "row of units": CLEAN.replace(" (h)", "").replace("crew\n", "crew\n,,hours,,\n"),
    "grouped": CLEAN.replace("1250.5", '"1,250.5"').replace("9000", "9 000"),
    "fenced": f"```csv\n{CLEAN}```\n",
    "total": CLEAN + "Total,3,,,\n",
}


@pytest.mark.parametrize("form", SAVED)
def test_a_list_gives_the_same_units_however_it_was_saved(plan, form):
    assert plan(SAVED[form]).units == units_of(INLINE)


def test_a_clean_list_gives_no_warning_and_a_guessed_code_page_does(plan):
    assert plan(CLEAN).warnings == ()
    assert "cp1252" in plan(SAVED["code page"]).warnings[0]


@pytest.mark.parametrize(
    ("name", "page"), [("Насос", "cp1251"), ("Łożysko", "cp1250"), ("ポンプ", "cp932")]
)
def test_other_code_pages_are_recognised(plan, name, page):
    assert plan(f"name,mttf\n{name},1\npump,2\n".encode(page)).units[0].name == name


@pytest.mark.parametrize(
    ("header", "row", "keys"),
    [
        ("MTTF (years)", "2", "mttf: 2 y"),
        ("MTTF (years)", "2 d", "mttf: 2 d"),
        ("mttf_days", "$life", "mttf: 3 d"),
        ("Failure rate (FIT)", "200", "failure_rate: 2e-7"),
        ("Failure rate (per million hours)", "5", "failure_rate: 5e-6"),
        ("failure_rate", "1.5 × 10⁻⁶", "failure_rate: 1.5e-6"),
        ("mttf,Coverage (%)", "1,90", "mttf: 1, coverage: 0.9"),
        ("mttf,mttr", "1,1:30:00", "mttf: 1, mttr: 1.5"),
        ("mttf,mttr,cost", "1,1,€40", "mttf: 1, mttr: 1, cost: 40"),
        ("Weibull shape,Weibull scale (d)", "2,5", "life: {dist: weibull, shape: 2, scale: 5 d}"),
        ("life,shape,mttf", "Weibull,2,5", "life: {dist: weibull, shape: 2, mean: 5}"),
        ("repair,mttr,repair sd", "lognormal,8,4", "repair: {dist: lognormal, mean: 8, sd: 4}"),
        ("life", '"{dist: fixed, value: 2 d}"', "life: {dist: fixed, value: 48}"),
        ("mttf,Inspection every (mo)", "1,6", "mttf: 1, inspection: {every: 6 mo}"),
        ("mttf,Notes", "1,anything", "mttf: 1"),
    ],
)
def test_columns_mean_the_keys_of_a_component(plan, header, row, keys):
    assert plan(f"name,{header}\npump,{row}\n").units == units_of(f"{{pump: {{{keys}}}}}")


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ('name,mttf\npump,"1,200"', 'list.csv:2: cell B2: components.pump.mttf: "1,200" is ambig'),
        ("name;mttf\npump;1.200", '"1.200" is ambiguous'),
        ("item;name;mttf\n2.1;pump;1.200", '"1.200" is ambiguous'),
        ("name,mttf\npump,1,200", "cell B2: this row has more cells"),
        ("name,MTTF (m)\npump,1", "cell B1: the unit in the header"),
        ("name,MTBF\npump,1", 'Did you mean "mttf"?'),
        ("name,mttf,MTTF (h)\npump,1,1", "repeats the column"),
        ("name,mttf\npump,1\npump,2", 'cell A3: "pump" is also given at list.csv:2'),
        ("name,mttf\npump,1\n,2", "cell A3: this row has no name"),
        ("name,mttf\npump,-1", "list.csv:2: cell B2: components.pump.mttf"),
        ("name,mttf,crew\npump,1,shopp", 'cell C2: components.pump.crew: there is no crew "shopp"'),
        ("name,count\npump,1e12", "not a whole number"),
        ('name,mttf\n"pump,1\nfan,2\n', "Close or remove its quote"),
        ("mttf,mttr\n1,2", 'no column is headed "name"'),
        ("name,mttf\nKühler,1\n".encode() + "pompé,2".encode("cp1252"), "3: this line is not UTF"),
        (b"\xd0\xcf\x11\xe0", ".xls workbook"),
        (b"PK\x03\x04", "damaged"),
    ],
)
def test_what_is_doubtful_is_refused_at_its_cell(plan, table, message):
    with pytest.raises(ModelError) as caught:
        plan(table)
    assert message in str(caught.value)


def test_what_is_left_out_is_noted(plan):
    unread, lifeless = plan("name,Supplier,mttr\npump,Acme,1").warnings
    assert '"Supplier"' in unread
    assert "gives no life" in lifeless


def test_files_and_inline_entries_mix(plan):
    entry = "[list.csv, {fan: {mttf: 2}}, {name: belt, mttf: 3}]"
    expected = units_of("{pump: {mttf: 1}, fan: {mttf: 2}, belt: {mttf: 3}}")
    assert plan("name,mttf\npump,1", entry=entry).units == expected
    with pytest.raises(ModelError, match=r'm.yaml:1: .*"fan" is also given at list.csv:3'):
        plan("name,mttf\npump,1\nfan,1", entry=entry)


def test_an_inline_entry_of_a_list_keeps_its_line(plan):
    entry = "\n- list.csv\n- fan: {mttf: -2}\n- {name: belt, mttf: -3}"
    with pytest.raises(ModelError, match=r"m.yaml:3: components.fan.*\nm.yaml:4: components.belt"):
        plan(CLEAN, entry=entry)


def test_a_list_is_found_beside_its_model(written, tmp_path):
    (tmp_path / "plant").mkdir()
    written("plant/list.csv", CLEAN)
    assert "pump" in read_model(written("plant/m.yaml", f"components: list.csv\n{REST}")).components
    with pytest.raises(ModelError, match=r"m.yaml:1: components: list.csv: there is no such file"):
        read_model(written("m.yaml", f"components: list.csv\n{REST}"))


def test_a_workbook_is_read_as_it_shows(plan):
    def formatted(sheet):
        sheet["C3"].number_format = "0%"

    rows = (["Plant"], ["Name", "MTTF (h)", "coverage", "mttr"])
    book = workbook(*rows, ["pump", 1.125, 0.9, datetime.timedelta(hours=30)], change=formatted)
    expected = units_of("{pump: {mttf: 1.125, coverage: 0.9, mttr: 30}}")
    assert plan(book, "list.xlsx").units == expected


@pytest.mark.parametrize(
    ("cell", "message"),
    [("=1+1", "never been calculated"), (datetime.date(2020, 5, 1), "date"), ("#REF!", "error")],
)
def test_a_workbook_cell_with_no_value_is_refused(plan, cell, message):
    with pytest.raises(ModelError, match=f"cell B2: .*{message}"):
        plan(workbook(["name", "mttf"], ["pump", cell]), "list.xlsx")


def test_one_of_several_sheets_has_to_be_named(plan):
    def second(sheet):
        other = sheet.parent.create_sheet("New")
        other.append(["name", "mttf"])
        other.append(["pump", 2])

    book = workbook(["name", "mttf"], ["pump", 1], change=second)
    assert plan(book, "list.xlsx", "list.xlsx#new").units == units_of("{pump: {mttf: 2}}")
    with pytest.raises(ModelError, match="each hold a table"):
        plan(book, "list.xlsx")


def test_tables_past_the_limits_are_refused(plan, monkeypatch):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", bytes(5 * 2**20))
    with pytest.raises(ModelError, match="may unpack"):
        plan(packed.getvalue(), "list.xlsx")
    monkeypatch.setattr(limits, "TABLE_ROWS", 2)
    with pytest.raises(ModelError, match="at most 2 rows"):
        plan(CLEAN)


@SEEDED
@given(
    st.sampled_from([t if isinstance(t, bytes) else t.encode() for t in SAVED.values()]),
    st.integers(0, 200),
    st.integers(0, 5),
    st.binary(max_size=3) | st.text(',;\t\n"{[($%.e-0', max_size=4).map(str.encode),
)
def test_any_table_gives_a_plan_or_a_model_error(plan, table, place, length, insert):
    place %= len(table)
    with contextlib.suppress(ModelError):
        assert plan(table[:place] + insert + table[place + length :]).units


@SEEDED
@given(
    st.integers(0, 10**9),
    st.text("0123456789", max_size=4),
    st.sampled_from([("", "."), (",", "."), (" ", "."), ("", ","), (".", ","), ("'", ",")]),
    st.booleans(),
)
def test_a_number_in_any_style_is_read_rightly_or_called_ambiguous(whole, digits, style, known):
    group, mark = style
    text = f"{whole:,}".replace(",", group) + (mark + digits if digits else "")
    try:
        read = read_quantity(text, "", mark if known else None)
    except ModelError as error:
        read = str(error)
    assert "ambiguous" in read or float(read) == float(f"{whole}.{digits}")
