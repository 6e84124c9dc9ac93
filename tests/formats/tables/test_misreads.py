"""Tables as people lay them out give what their author meant, or a message about the cell."""

import io
import itertools
from contextlib import suppress

import openpyxl
import pandas as pd
import pytest

from simdep.formats.reading import read_model
from simdep.formats.tables.grids import cell_name
from simdep.model import ModelError
from simdep.plan.lowering import lower
from simdep.studies.fitting.logbook import Reading
from simdep.studies.fitting.reading import read_records
from tests.support import plan_of


def sheet(text, *merged, **formats):
    """Make a workbook of rows between "|" and cells between ";"."""
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in text.split("|"):
        cells = row.split(";")
        book.active.append(
            [float(c) if c.replace(".", "").isdecimal() else c or None for c in cells]
        )
    for cells in merged:
        book.active.merge_cells(cells)
    for cell, spelling in formats.items():
        book.active[cell].number_format = spelling
    book.save(data)
    return data.getvalue()


@pytest.fixture
def saved(written):
    def save(table):
        is_text = isinstance(table, str)
        return written("t.csv", table.replace("|", "\n")) if is_text else written("t.xlsx", table)

    return save


@pytest.fixture
def plan(saved, written):
    def plan_with(table, rest="system: pump"):
        return lower(read_model(written("m.yaml", f"components: {saved(table)}\n{rest}")))

    return plan_with


@pytest.fixture
def records(saved):
    return lambda table: read_records(saved(table), None, Reading())


def pump(keys):
    return plan_of(f"components: {{pump: {{{keys}}}}}\nsystem: pump").units


def brief(value):
    return "workbook" if isinstance(value, bytes) else None


PLAIN = "mttf: 2 y, mttr: 3 d"
LAWS = "life: {dist: weibull, shape: 2, mean: 2 y}, repair: {dist: lognormal, mean: 3 d, sd: 1 d}"
REPAIR = "mttf: 9, repair: {dist: lognormal, mean: 8, sd: 5}"
LISTS = [
    ("Name,Failure rate (per year)|pump,2%", "failure_rate: 0.02/y"),
    ("Name,Failure rate (%/y)|pump,2%", "failure_rate: 0.02/y"),
    ("Name,Failure rate (p.a.)|pump,2 per cent", "failure_rate: 0.02/y"),
    ("Name,Failure rate (1/a)|pump,1.2 x 1e-3", "failure_rate: 1.2e-3/y"),
    ("Name,Failure rate (1/d)|pump,2*10-6", "failure_rate: 2e-6/d"),
    ("Name,Failure rate (FIT)|pump,2 · 10**3", "failure_rate: 2000 FIT"),
    ("Name,MTTF (min)|pump,1.5 million", "mttf: 25000 h"),
    ("Name;MTTF (Tage)|pump;1,5 Mio.", "mttf: 1.5e6 d"),
    ("Name,MTTF (thousands of hours)|pump,5", "mttf: 5000 h"),
    ("Name,MTTF (années),MTTR (сут)|pump,2,3", PLAIN),
    ("Name,MTTF,MTTR|pump,2年,3 días", PLAIN),
    (",Years,Days|Name,MTTF,MTTR|pump,2,3", PLAIN),
    ("Unit,[y],(d)|Name,MTTF,MTTR|pump,2,3", PLAIN),
    (",in years,in days|Name,MTTF,MTTR|pump,2,3", PLAIN),
    ("Name,MTTF,MTTR|Units:,Jahre,Tage|pump,2,3", PLAIN),
    ("Name,MTTF,MTTR,Count|text,y,d,pcs|pump,2,3,", PLAIN),
    ("Name,Failure rate|,10^-6/h|pump,2", "failure_rate: 2e-6"),
    ("Name,Failure rate|pump,1/y", "failure_rate: 1/y"),
    ("Name,Failure rate|Unit,1/y|pump,2", "failure_rate: 2/y"),
    ("Name,Failure rate|-,1e-6/h|pump,2", "failure_rate: 2e-6"),
    ("Name,Failure rate (1/y)|pump,10^-3", "failure_rate: 0.001/y"),
    ("Name,Failure rate (E-6/h)|pump,2", "failure_rate: 2e-6"),
    ('Name,"Failure rate (per 1,000,000 operating hours)"|pump,2', "failure_rate: 2e-6"),
    ("Name,MTTF [a],MTTR (calendar days)|pump,2,3", PLAIN),
    ("Name,MTTF,MTTR,Distribution,Shape|pump,9,8,Weibull.,1", "mttf: 9, mttr: 8"),
    ("Name,Life,MTTF (y),SD|pump,normal,2,4000", "life: {dist: normal, mean: 2 y, sd: 4000}"),
    ("Name,MTTF,Coverage|,,%|pump,2,90", "mttf: 2, coverage: 0.9"),
    ("Name,MTTF,Unit,MTTR,Unit|pump,2,years,3,d", PLAIN),
    ("Name,MTTF,,MTTR,|pump,2,years,3,d", PLAIN),
    ("Name,MTTF,MTTR,MTTR unit,MTTF unit|pump,2,3,d,y", PLAIN),
    ("Name,MTTF,MTTR,Time unit|pump,730,3,d", PLAIN),
    ("Name,MTTF,,MTTR,|,Value,Unit,Value,Unit|pump,2,y,3,d", PLAIN),
    ("Name,MTTF (y),MTTR (d)|Name,MTTF (y),MTTR (d)|pump,2,3", PLAIN),
    (sheet("Name;MTTF;MTTR|;days|pump;730;3", "B2:C2"), PLAIN),
    (sheet(";Times in days|Name;MTTF;MTTR|pump;730;3", "B1:C1"), PLAIN),
    (sheet("Name;MTTF;MTTR|;y;d|pump;2;3", "A1:A2"), PLAIN),
    (sheet("Name;MTTF;MTTR|pump;2;3", B2='0 "Jahre"', C2=r"0.0\ \d"), PLAIN),
    (sheet("Name;MTTF;MTTR|pump;2;3", B2='General" yr(s)"', C2='0" d";[Red]-0" d"'), PLAIN),
    (sheet("Name;MTTF (y)|pump;2000000", B2='0.0,," million"'), "mttf: 2e6 y"),
    (sheet("Name;Failure rate (1/y)|pump;0.02", B2="0%"), "failure_rate: 0.02/y"),
    (sheet("Name;Failure rate|pump;0.02", B2='0%"/y"'), "failure_rate: 0.02/y"),
    (sheet("Name;Failure rate|pump;0.02", B2='0.0E+00" /y"'), "failure_rate: 0.02/y"),
    (
        sheet("Name;MTTF;MTTR;Cost|pump;2;3;4", B2="_(* #,##0_)", D2=r"#,##0.00\ [$€-407]"),
        "mttf: 2, mttr: 3, cost: 4",
    ),
    (",Life,,Repair|Name,MTTF (h),MTTR (h),Distribution,SD|pump,9,8,lognormal,5", REPAIR),
    ("Name,MTTF,MTTR,Distribution (repair),SD (repair)|pump,9,8,lognormal,5", REPAIR),
    (
        ",Failure (years),,,Repair time (days)|Name,Distribution,Shape,Mean,Distribution,Mean,SD|"
        "pump,weibull,2,2,lognormal,3,1",
        LAWS,
    ),
    (
        "Name,Life,,,Repair,,|,Distribution,Shape,Mean,Distribution,Mean,SD|,,,y,,d,d|"
        "pump,weibull,2,2,lognormal,3,1",
        LAWS,
    ),
    (
        sheet(
            "Name;Life;;;Repair|;Dist;Shape;Mean (y);Dist;Mean (d);SD (d)|"
            "pump;weibull;2;2;lognormal;3;1",
            *("A1:A2", "B1:D1", "E1:G1"),
        ),
        LAWS,
    ),
    (
        sheet(";;;Inspection|Name;MTTF;MTTR;Every;Cost|pump;9;8;100;5", "D1:E1"),
        "mttf: 9, mttr: 8, inspection: {every: 100, cost: 5}",
    ),
]


@pytest.mark.parametrize(("table", "keys"), LISTS, ids=brief)
def test_a_list_is_read_as_it_was_meant(plan, table, keys):
    read = plan(table)
    assert read.units == pump(keys)
    assert not [w for w in read.warnings if w.startswith("t.")]


SD = "life: {dist: lognormal, mean: 2 y, sd: 0.5 h}"
LISTS_IN_DOUBT = [
    ("Name,Life,MTTF (y),SD|pump,lognormal,2,0.5", SD, "D2: components.pump.life.sd: this has no"),
    ("Name,Life,MTTF,SD|pump,lognormal,2 y,0.5", SD, 'Write "0.5 y" or "0.5 h"'),
    ("Name,Life,MTTF,SD (%)|pump,lognormal,2 y,50", SD, '"50%" is read as 0.5 h'),
    ("Name,Life (d),MTTF,SD|pump,lognormal,17520,0.5", SD, '"Life (d)" says beside its key'),
    (
        "Name,Failure rate (%)|pump,2",
        "failure_rate: 0.02",
        "B2: components.pump.failure_rate: this",
    ),
    ("Name,MTTF,MTTR,Cost|pump,12,500,8", "mttf: 12, mttr: 500, cost: 8", "B2: the repair is long"),
    ("Name,MTTF,MTTR|,days,|pump,2,3", "mttf: 2 d, mttr: 3", 'not applied to "MTTR"'),
    ("Horizon,10,years|Name,MTTF,MTTR|pump,2,3", "mttf: 2, mttr: 3", 'C1 "years"'),
    (",Data of last year|Name,MTTF|pump,2", "mttf: 2", 'B1 "Data of last year"'),
    (",Vuotta|Name,MTTF|pump,2", "mttf: 2", 'not read: B1 "Vuotta"'),
    ("All times in days||Name,MTTF|pump,2", "mttf: 2", 'A1 "All times in days"'),
    ("Name,MTTF,MTTR,Notes|pump,12,500,8", "mttf: 12, mttr: 500", "12,500 may be one number"),
    ("Name,MTTF,MTTR,Notes|pump,1,5,8", "mttf: 1, mttr: 5", "a number stands in cell D2"),
    (
        "Name,MTTF,MTTR,Distribution|pump,9,5,fixed",
        "life: {dist: fixed, value: 9}, mttr: 5",
        "as the life's",
    ),
    ("Name,MTTF,Maker,Maker|pump,1,,Acme", "mttf: 1", 'not read: "Maker"'),
    (",Name,MTTF|7,pump,1", "mttf: 1", "that of cell A2"),
    ("Name,MTTF|pump,2|Average,2", "mttf: 2", "3: this row is taken for a total or an average"),
    ("Name,MTTF|pump,2|Source: handbook, 2015", "mttf: 2", "taken for a note"),
    (sheet("Name;MTTF;Capacity|pump;2;3", C2='0 "kW"'), "mttf: 2, capacity: 3", '"kW"'),
]


@pytest.mark.parametrize(("table", "keys", "warning"), LISTS_IN_DOUBT, ids=brief)
def test_a_doubt_about_a_list_is_named(plan, table, keys, warning):
    read = plan(table)
    assert read.units == pump(keys)
    assert warning in " ".join(read.warnings)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("Name,MTTF (h),MTTR (h),Notes|pump,50,000,8", "cell B2: .*50,000 may be one number"),
        ("Name,MTTF,MTTR,Delay|pump,1,050.5,8", "1,050.5 may be one number"),
        ("Name,Failure rate (x 10^6 /h)|pump,2", "cell B1: .*a factor or a divisor"),
        ("Name,MTTF,Life,Shape|pump,NaN,weibull,2", "cell B2: .*is not a duration"),
        ("Name,MTTF (y)|pump,2%", "cell B2: .*does not go with"),
        ("Name,MTTF (1000 h)|pump,2 million", "cell B2: .*does not go with"),
        ("Name,Failure rate (x 1e-6)|pump,2/h", "cell B2: .*does not go with"),
        ("Name,Failure rate (per 10-6 h)|pump,2", "cell B1: the unit in the header"),
        (",y,vuoroa|Name,MTTF,MTTR|pump,2,3", 'cell C1: the unit "vuoroa" is not known'),
        (",days|Name,MTTF (y)|pump,2", 'cell B1: "days" does not agree'),
        ("Name,MTTF,MTTR,Unit|pump,2,3,days", "cell D1: it is not clear whose units"),
        (sheet("Name;MTTF|pump;2", B2='0 "vuotta"'), 'cell B2: .*"vuotta"'),
        (sheet("Name;MTTF|pump;2", B2='[<24]0 "h";0 "d"'), "cell B2: .*not known as a unit"),
        (sheet("Name;MTTF;MTTR|pump;2", "B2:C2"), "cell C2: .*merged with B2"),
    ],
    ids=brief,
)
def test_a_list_with_two_readings_is_refused(plan, table, message):
    with pytest.raises(ModelError, match=message):
        plan(table)


def test_a_component_that_the_model_names_is_no_total(plan):
    read = plan("Name,MTTF|pump,1|Max,2|Total,3", "blocks: {b: {series: [pump, Max]}}\nsystem: b")
    assert [unit.name for unit in read.units] == ["pump", "Max"]


def test_part_numbers_are_no_sign_of_a_split_number(plan):
    assert not plan("Name,MTTF,MTTR,Description|pump,9,3,4711|fan,9,3,4712").warnings


def test_other_sheets_are_named(plan):
    book, data = openpyxl.load_workbook(io.BytesIO(sheet("Name;MTTF|pump;2"))), io.BytesIO()
    book.create_sheet("Basis").append(["All in years"])
    book.create_sheet("Empty")
    book.save(data)
    assert plan(data.getvalue()).warnings == ('t.xlsx: these sheets are not read: "Basis".',)


@pytest.mark.parametrize(
    ("header", "data", "form"),
    [
        ("Name;MTTF;MTTR;Maker", "pump;2;3;", str),
        ("id;time (h);status;site", "a;2;F;", str),
        ("id;time (h);status;site", "a;2;F;", sheet),
    ],
)
@pytest.mark.parametrize("text", ["xyzzy", "77", "days"])
def test_any_cell_changes_the_result_or_is_named(plan, records, header, data, form, text):
    def read(rows):
        table = form("|".join(map(";".join, rows)))
        found = plan(table) if "MTTF" in header else records(table)
        figures = found.units if "MTTF" in header else found.lives().failed.each().tolist()
        return figures, " ".join(found.warnings)

    clean = [[""] * 6 for _ in range(5)]
    clean[1][1:5], clean[3][1:5] = header.split(";"), data.split(";")
    figures, said = read(clean)
    assert not said
    for line, position in itertools.product((0, 2, 3, 4), range(6)):
        if not clean[line][position]:
            rows = [list(row) for row in clean]
            rows[line][position] = text
            with suppress(ModelError):
                changed, said = read(rows)
                names = (text, cell_name(position, line + 1), f'"{clean[1][position]}"')
                assert changed != figures or any(name in said for name in names), rows


LIVES = "a,24|b,48|c,240"


@pytest.mark.parametrize(
    "table",
    [
        *(
            f"id,time (h)|{LIVES}|{footer}"
            for footer in (
                "Total,312",
                "TOTAL:,312|Average,104|Std. dev.,118|Min,24|Max,240|Count,3",
                "Total hours,312",
                "Fleet average,104",
                "MTBF (h),104",
                "Summe,312|Mittelwert,104",
                "合計,312",
                "Итого,312",
                ",312",
                ",104",
                ",312|,104",
                "Records:,3",
                "Exported from the maintenance system",
            )
        ),
        "id,time (h)|a,24|b,48|Subtotal,72|c,240|Grand total,312",
        "id,time (h)|a,24|b,48|,72|c,240|,312",
        "id,time (h)|Min flow valve,24|Media filter,48|c,240|Min life,24",
        "time (h),id|24,a|48,b|240,c|312,Total",
        "time (h),status|24,F|48,F|240,F|312,",
        ",time (h),failed|,24,1|,48,1|,240,1|Total,312,3",
        sheet("time (h)|24|48|240|=SUM(A2:A4)|=AVERAGE($A$2:$A$4)"),
    ],
    ids=brief,
)
def test_a_footer_is_no_record(records, table):
    read = records(table)
    assert (read.lives().failed.each().tolist(), read.lives().running.count) == ([24, 48, 240], 0)
    assert "this row is taken for" in read.warnings[0]


@pytest.mark.parametrize(
    "table",
    [
        "time,unit,status|1,days,F|48,hours,F|10,Tage,F",
        "time,status,Units|1,F,d|48,F,h|10,F,d",
        "id,time,time unit,status|a,1,d,F|b,2 d,,F|c,10,d,F",
        "time,UoM,unit,status|1,d,A,F|2,d,B,F|10,d,D,F",
        "time (d),unit,status|1,A,F|2,B,F|10,D,F",
        "time (d),unit,status|1,1,F|2,10,F|10,100,F",
        "time (d),unit,status|1,C,F|2,D,F|10,H,F",
        "time,Zeiteinheit,status|1,Tage,F|2,Tage,F|10,Tage,F",
        "time,status|d,|1,F|2,F|10,F",
        "time,status|days,-|1,F|2,F|10,F",
        "id,time,status,count|#,[days],text,pcs|a,1,F,1|b,2,F,1|c,10,F,1",
        "days,|time,status|1,F|2,F|10,F",
        "Ages in days|time,status|1,F|2,F|10,F",
        "id,days,status|Max,1,F|Min,2,F|Total flow meter,10,F",
        'days,"Censored (1 = failed, 0 = running)"|1,1|2,1|10,1',
        "days,status|1,Failed.|2,ｆａｉｌｅｄ|10,F",
        "Days (x 10),status|0.1,F|0.2,F|1,F",
        sheet("time;status|1;F|2;F|10;F", A2='0 "jours"', A3='0 "d"', A4='0"日"'),
    ],
    ids=brief,
)
def test_records_are_read_in_their_units(records, table):
    read = records(table)
    assert (read.lives().failed.each().tolist(), read.warnings) == ([24, 48, 240], ())


def test_a_frame_has_its_units_and_its_total_read_too():
    frame = pd.DataFrame({"id": ["a", "b", "Total"], "time": [1, 48, 72], "unit": ["d", "h", "h"]})
    assert read_records(frame, None, Reading()).lives().failed.each().tolist() == [24, 48]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("time,unit|1,days|2,vuotta", 'cell B3: "vuotta" is not a unit of time'),
        ("time,unit|1,km|2,km", 'cell B2: "km" is not a unit of time'),
        ("time,unit|1,days|2,", "cell B3: the unit of .* is missing"),
        ("time (h),unit|1,days", 'cell B2: the unit "days" does not agree'),
        ("days,unit|1,years", "cell B2: the unit"),
        ("time,unit|1 h,days", "cell A2: .*does not agree"),
        ("time,count|1,000|2,1", "1,000 may be one number"),
        ("time,status|1,F|1,Total", 'cell B3: "Total" does not say'),
        ("id,time|a,1|b,", "cell B3: the time is missing"),
    ],
)
def test_records_with_two_readings_are_refused(records, table, message):
    with pytest.raises(ModelError, match=message):
        records(table)


@pytest.mark.parametrize(
    ("table", "warning"),
    [
        (f"id,time (h)|{LIVES}|Kokku,312", "cell B5: this row holds the sum of the others"),
        ("time (h)|24|48|240|312", "cell A5: this row holds the sum"),
        ("time (h),failed|24,1|48,0|240,0|312,1", "cell A5: this row holds the sum"),
        (f"id,time (h)|{LIVES}|All,312|Each,104", "cell B6: this row holds the mean"),
        (f"id,time (h)|{LIVES}|,500", "cell B5: this row has no name"),
        ("time,unit|1,vuotta|2,vuotta", 'not read: "unit"'),
        ("Data of 5 years|time (h),status|1,F", 'A1 "Data of 5 years"'),
    ],
)
def test_a_doubt_about_records_is_named(records, table, warning):
    assert warning in " ".join(records(table).warnings)


def test_empty_rows_count_toward_no_limit(records):
    read = records("time,status|24,F" + "|," * 500_001 + "|48,F" + "|," * 1_000_000)
    assert read.lives().failed.each().tolist() == [24, 48]


@pytest.mark.parametrize(
    "rate",
    [
        "2*10-6/h",
        "2 × 10−6",
        "2 * 10 - 6 per h",
        "10-6/h",
        "7.10-6/h",
        "2.10^-6",
        "2*10E-6",
        "2e10-6",
        "2 × 106",
    ],
)
def test_a_mistyped_power_of_ten_is_refused(rate):
    with pytest.raises(ModelError, match="write a power of ten as in 2e-6"):
        pump(f"failure_rate: {rate}")


@pytest.mark.parametrize(
    "rate", ["2*10^-6/h", "2 × 10⁻⁶ h⁻¹", "2x10^-6", "2·10**-6", "(2*(10)-18)/1e6", "(110-108)/1e6"]
)
def test_a_power_of_ten_is_read(rate):
    assert pump(f"failure_rate: {rate}") == pump("failure_rate: 2e-6")


@pytest.mark.parametrize(
    ("keys", "warning"),
    [
        ("life: {dist: normal, mean: 2 y, sd: 0.5}", "life.sd: this has no unit, so it is 0.5 h"),
        ("life: {dist: normal, mean: $life, sd: $sd}", "life.sd: this has no unit"),
        ("life: {dist: normal, mean: 200, sd: 10%}", 'life.sd: "10%" is read as 0.1 h'),
        ("mttf: 9, preventive: {every: 12 mo, first: 6}", "preventive.first: this has no unit"),
        ("failure_rate: 2%", "failure_rate: this has no unit of time, so it is 2% per h"),
        ("life: {dist: normal, mean: 2 h, sd: 0.5}", None),
        ("life: {dist: uniform, low: 0, high: 2 y}", None),
        ("failure_rate: 2%/y", None),
    ],
)
def test_a_bare_time_that_may_be_in_another_unit_is_noted(written, keys, warning):
    text = f"parameters: {{life: 2 y, sd: 1}}\nsystem: a\ncomponents:\n  a: {{{keys}}}"
    said = " ".join(lower(read_model(written("m.yaml", text))).warnings)
    assert f"m.yaml:4: components.a.{warning}" in said if warning else not said


def test_bare_lives_in_a_column_of_years_are_noted_once(plan):
    (warning,) = plan("Name,MTTF|pump,2 y|a,3|b,4|c,9000").warnings
    assert warning.startswith("t.csv:3: cell B3:")
    assert warning.endswith("for 1 more.")


@pytest.mark.parametrize(
    ("life", "advice"), [("8 h +- 2 h", "give one number"), ("1.5 million h", "1.5e6")]
)
def test_a_number_in_prose_is_refused_with_advice(life, advice):
    with pytest.raises(ModelError, match=advice):
        pump(f"mttf: {life}")


def test_a_model_may_keep_the_fence_that_it_was_copied_with(written):
    text = "```yaml\ncomponents: {pump: {mttf: 2}}\nsystem: pump\n```\n"
    assert lower(read_model(written("m.yaml", text))).units == pump("mttf: 2")
