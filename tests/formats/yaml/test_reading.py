import json

import pytest

from simdep.formats.model_file import parse_model
from simdep.formats.reading import read_model
from simdep.model import ModelError, limits
from simdep.plan.lowering import lower
from tests.support import model_of, refusal_of

TEXT = "name: plant\ncomponents:\n  Kühler: {mttf: 10 h}\n  泵: {}\nsystem: Kühler\n"


def saved(folder, data):
    path = folder / "station.yaml"
    path.write_bytes(data)
    return path


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_unicode_files_read_alike(tmp_path, encoding, mark, end):
    path = saved(tmp_path, (mark + TEXT.replace("\n", end)).encode(encoding))
    assert read_model(path) == parse_model(TEXT)


def test_a_code_page_is_read_with_a_warning(tmp_path):
    text = TEXT.replace("泵", "b")
    model = read_model(saved(tmp_path, text.encode("cp1252")))
    assert model == parse_model(text)
    (warning,) = lower(model).warnings
    assert "station.yaml:3: the file is not Unicode" in warning


def test_the_name_defaults_to_the_stem(tmp_path):
    assert read_model(saved(tmp_path, b"{components: {a: {}}, system: a}")).name == "station"


def test_a_file_that_cannot_be_read_is_a_model_error(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 10)
    large = saved(tmp_path, TEXT.encode())
    for path, reason in ((tmp_path / "x", "no such file"), (tmp_path, "folder"), (large, "larger")):
        with pytest.raises(ModelError, match=reason):
            read_model(path)


@pytest.mark.parametrize("indent", [None, 2, "\t"])
def test_json_is_read(indent):
    keys = {"components": {"🚂": {"mttf": 1e-5, "mttr": None}}, "system": "🚂"}
    model = parse_model(json.dumps(keys, indent=indent))
    assert model == model_of("{components: {🚂: {mttf: 0.00001}}, system: 🚂}")


def test_names_that_look_like_other_things_stay_as_written():
    model = model_of("{components: {no: {}, 007: {}, 1e3: {}, true: {}}, system: 007}")
    assert (list(model.components), model.system) == (["no", "007", "1e3", "true"], "007")


def test_a_mapping_overrides_what_it_merges():
    model = model_of("{components: {a: &a {mttf: 1, mttr: 2}, b: {mttr: 3, <<: *a}}, system: b}")
    assert (model.components["b"].mttf, model.components["b"].mttr) == (1, 3)


LAUGHS = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(40))
TOWER = "a0: &a0 [x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}]\n" for n in range(99))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "holds no model"),
        ("- a", "holds no model"),
        ("a: 1\na: 2", 'model.yaml:2: a: "a" is also given on line 1'),
        ("a:\n\tb: 1", "model.yaml:2: this is not valid YAML. Indent with spaces"),
        ("a: 1\nb: {c: 1\nd: 2", 'model.yaml:2: this is not valid YAML. A "," or the closing "}"'),
        ("a:\u00a01\nb: 2", "no-break spaces"),
        ("a: b: c", "in quotes"),
        ("a: 1\n---\nb: 2", "one model"),
        ("a: !!python/object:os.getcwd []", "tags are not read"),
        ("a: &a [*a]", "no anchor"),
        ("a: \x07", "U+0007"),
        ("%YAML 1.7\n---\na: 1", "not YAML 1.2"),
        ("{[a]: 1}", "plain name"),
        ("a: " + "[" * 200, "nested more than"),
        (TOWER, "nested more than"),
        (LAUGHS, "aliases repeat"),
        ("components:\n  a:\n    mttf:\n", "model.yaml:3: components.a.mttf: this has no value"),
        ("components: {a: {mttf: 1,200 h}}", "without a comma"),
        ("components: {a: {mttf:12}}", "space after the colon"),
    ],
    ids=lambda value: value[:20],
)
def test_bad_yaml_is_refused_in_plain_words(text, message):
    assert message in refusal_of(text)


def test_a_later_format_is_the_only_complaint():
    message = refusal_of("format: 2\nnovelty: 1")
    assert message.startswith("model.yaml:1: format: this version of simdep reads format 1")
    assert "novelty" not in message


def test_an_error_says_where_what_and_the_way_out():
    assert refusal_of("""
        crews: {fitters: {size: 1}}
        components:
          pump:
            crew: fiters
        system: pump
    """) == (
        'model.yaml:4: components.pump.crew: there is no crew "fiters". Did you mean "fitters"?'
    )


@pytest.mark.parametrize(
    ("a", "b", "block"),
    [("mtf: 1", "coverage: 1.2", "serie: [a]"), ("crew: x", "age: $x", "series: [x]")],
)
def test_several_problems_are_reported_at_once(a, b, block):
    text = f"components:\n  a: {{{a}}}\n  b: {{{b}}}\nblocks:\n  c: {{{block}}}\nsystem: c"
    assert [line.split(":")[1] for line in refusal_of(text).splitlines()] == ["2", "3", "5"]


def test_a_flood_of_problems_is_cut_short():
    members = ", ".join(f"x{n}" for n in range(300))
    message = refusal_of(
        f"{{components: {{a: {{}}}}, blocks: {{b: {{series: [{members}]}}}}, system: b}}"
    )
    assert message.splitlines()[20:] == ["... and at least 80 more."]


def test_a_long_model_is_checked_whole_unless_faults_abound():
    def text(keys_of):
        entries = "".join(f"  c{n}: {{{keys_of(n)}}}\n" for n in range(450))
        return f"components:\n{entries}system: c0"

    assert list(model_of(text(lambda n: "")).components) == [f"c{n}" for n in range(450)]
    few = refusal_of(text(lambda n: "mtff: 1" * (n in (0, 449))))
    assert [line.split(":")[1] for line in few.splitlines()] == ["2", "451"]
    assert refusal_of(text(lambda n: "mtff: 1")).endswith("at least 80 more.")


@pytest.mark.parametrize("text", ["[a, b, c, d, e]", "a: {b: c, d: e}"])
def test_too_many_values_are_refused(monkeypatch, text):
    monkeypatch.setattr(limits, "FILE_VALUES", 3)
    assert "at most 3 " in refusal_of(text)
