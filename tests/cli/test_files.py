import json
from pathlib import Path

import pytest

import simdep

FILES = {
    "good.yaml": "parameters: {p: 5}\ncomponents: list.csv\nsystem: a",
    "list.csv": "name,mttf\na,$p\n[red],1",
    "bad.yaml": "components:\n  a: {mtff: 1}\n  b: {crew: x}\nsystem: c",
    "broken.yaml": "components: {",
    "tree.dft": "toplevel T; T wsp A B; A lambda=1; B lambda=1;",
}


@pytest.fixture
def command(command_line):
    for name, text in FILES.items():
        Path(name).write_text(text, encoding="utf-8")
    return command_line


def test_check_warns_and_succeeds(command):
    status, out, _ = command("check good.yaml")
    assert status == 0
    assert out.startswith("Warning: list.csv:3: cell A3: components.[red]: this is not used")
    assert out.endswith("good.yaml: no errors, 1 warning.\n")


def test_check_lists_every_error(command):
    status, out, errors = command("check bad.yaml")
    assert (status, out) == (2, "")
    assert [line[:10] for line in errors.splitlines()] == [
        *(f"bad.yaml:{line}" for line in (2, 3, 4)),
        "3 errors.",
    ]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("broken.yaml", "not valid YAML"),
        ("none.yaml", "no such file"),
        ("good.yaml --set p=-1", "list.csv:2: cell B2"),
        ("good.yaml --set q=1", 'no parameter "q"'),
        ("good.yaml --horizon x", "horizon"),
    ],
)
def test_check_gives_its_errors_as_json(command, line, message):
    status, out, _ = command(f"check {line} --json")
    (error,) = json.loads(out)["errors"]
    assert status == 2
    assert message in error


@pytest.mark.parametrize("name", ["good.yaml", "tree.dft"])
def test_convert_writes_the_same_model(command, name):
    status, out, errors = command(f"convert {name} --horizon 2y")
    assert (status, "Warning" in errors) == (0, name == "tree.dft")
    command(f"convert {name} --horizon 2y --out new.yaml")
    assert Path("new.yaml").read_text(encoding="utf-8") == out
    expected = simdep.load(name, horizon="2y")
    Path("list.csv").unlink()
    assert simdep.load("new.yaml") == expected


def test_convert_spares_its_source(command):
    assert command("convert good.yaml --out good.yaml")[0] == 2
    assert Path("good.yaml").read_text(encoding="utf-8") == FILES["good.yaml"]


def test_schema_prints_or_writes_json(command):
    command("schema --out schema.json")
    assert Path("schema.json").read_text(encoding="utf-8") == command("schema")[1]
    assert "components" in json.loads(command("schema")[1])["properties"]
