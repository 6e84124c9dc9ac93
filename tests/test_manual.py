"""The manual's examples run, and print what it shows; its links lead somewhere."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

from simdep.cli import app, main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"(?:<!-- file: (\S+) -->\s+)?^```(\w*)\n(.*?)^```", re.DOTALL | re.MULTILINE)
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def text_of(page):
    return page.read_text(encoding="utf-8")


def run_console(block, capsys):
    for example in re.split(r"^\$ ", block.replace("\\\n", ""), flags=re.MULTILINE)[1:]:
        command, *shown = example.splitlines()
        program, *arguments = shlex.split(command, comments=True)
        if program != "simdep":
            continue
        with pytest.raises(SystemExit) as stopped:
            main(arguments)
        printed = "".join(capsys.readouterr())
        status = re.search(r"# exit (\d+)", command)
        assert stopped.value.code == (int(status[1]) if status else 0), f"{command}\n{printed}"
        if shown:
            wanted = re.sub(r"[\d.]+ s\.$", "... s.", "\n".join(shown), flags=re.MULTILINE)
            wanted, printed = (re.sub("─+", "─", text) for text in (wanted, printed))
            same = doctest.OutputChecker().check_output(wanted, printed, FLAGS)
            assert same, f"{command}\n{printed}"


def run_doctest(block, names, page):
    test = doctest.DocTestParser().get_doctest(block, names, page.name, str(page), 0)
    report = []
    runner = doctest.DocTestRunner(optionflags=FLAGS, verbose=False)
    assert not runner.run(test, out=report.append, clear_globs=False).failed, "".join(report)
    names.update(test.globs)


@each_page
def test_the_examples_do_as_shown(page, tmp_path, monkeypatch, capsys):
    shutil.copytree(ROOT / "scenarios", tmp_path / "scenarios")
    monkeypatch.chdir(tmp_path)
    names = {}
    for file, language, block in BLOCK.findall(text_of(page)):
        if file:
            Path(file).write_text(block, encoding="utf-8")
        elif language == "console":
            run_console(block, capsys)
        elif block.startswith(">>>"):
            run_doctest(block, names, page)
        elif language == "python":
            exec(block, names)
        capsys.readouterr()


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", text_of(page)), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@each_page
def test_the_links_lead_somewhere(page):
    for link in re.findall(r"\]\((?!http)([^)]+)\)", BLOCK.sub("", text_of(page))):
        file, _, anchor = link.partition("#")
        target = page.parent / file if file else page
        assert target.exists(), link
        assert not anchor or anchor in anchors_of(target), link


def test_the_readme_lists_every_page():
    links = [f"({page.relative_to(ROOT).as_posix()})" for page in PAGES[1:] if page.stem != "index"]
    assert [link for link in links if link not in text_of(PAGES[0])] == []


def test_every_command_is_in_the_reference():
    names = [command.callback.__name__ for command in app.registered_commands]
    assert [
        n for n in names if f"`simdep {n}" not in text_of(ROOT / "docs/reference/commands.md")
    ] == []
