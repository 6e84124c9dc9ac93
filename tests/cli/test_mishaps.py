"""Whatever befalls its output, a command keeps its figures and its files, and says why it ended."""

import csv
import errno
import io
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import simdep
from simdep.cli import main, signals
from simdep.engine import batches
from simdep.estimate.estimators.mission import Mission
from simdep.formats import files
from simdep.present.workbook.files import printed_csv

MODEL = """
name: "plant\\e[2J\\x9b\\a\\u202e"
description: "a\\0b"
horizon: 500 h
parameters: {mttr: 10 h}
components: {"=A1": {mttf: 100 h, mttr: $mttr}, "泵": {mttf: 50 h, mttr: 1 h}}
blocks: {all: {series: ["=A1", "泵"]}}
system: all
"""
QUICK = "--measure downtime --replications 5 --seed 1 --engine simpy --jobs 1"
SWEEP = "sweep m.yaml --vary mttr=1h,2h --measure =A1:mttf --measure 泵:mttf"
WRITERS = [
    f"run m.yaml {QUICK} -o out.xlsx",
    f"run m.yaml {QUICK} -o out.json",
    f"validate m.yaml {QUICK} -o out.csv",
    "solve m.yaml --measure mttf -o out.json",
    f"{SWEEP} --csv -o out.csv",
    "trace m.yaml --seed 1 --horizon 10h --plot out.svg",
]
posix = pytest.mark.skipif(os.name != "posix", reason="these signals are POSIX's")


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("m.yaml").write_text(MODEL, encoding="utf-8")


def status_of(line):
    with pytest.raises(SystemExit) as stopped:
        main(line.split())
    return stopped.value.code


class Failing(io.StringIO):
    def __init__(self, number):
        super().__init__()
        self.number = number

    def write(self, _text):
        raise OSError(self.number, os.strerror(self.number))


def fill_the_disk(monkeypatch):
    monkeypatch.setattr(files.os, "fsync", Failing(errno.ENOSPC).write)


@pytest.mark.parametrize("line", WRITERS)
def test_a_closed_pipe_costs_no_file(monkeypatch, line):
    monkeypatch.setattr(sys, "stdout", Failing(errno.EPIPE))
    monkeypatch.setattr(sys, "stderr", Failing(errno.EPIPE))
    assert status_of(line) == 0
    assert Path(line.split()[-1]).stat().st_size


@pytest.mark.parametrize("line", [WRITERS[0], "schema", "convert m.yaml", "--help"])
def test_output_to_a_full_disk_is_named(monkeypatch, capsys, line):
    monkeypatch.setattr(sys, "stdout", Failing(errno.ENOSPC))
    assert status_of(line) == 2
    assert "The output cannot be written: No space left on device." in capsys.readouterr().err
    assert Path("out.xlsx").exists() == (line == WRITERS[0])


@pytest.mark.parametrize("line", [*WRITERS, f"report m.yaml {QUICK} --no-audit -o out.html"])
def test_a_failed_write_still_prints_the_figures(monkeypatch, capsys, line):
    fill_the_disk(monkeypatch)
    assert status_of(line) == 2
    out, err = capsys.readouterr()
    assert any(word in out for word in ("downtime", "mttf", "time,subject"))
    assert f"{line.split()[-1]}: the file cannot be written: No space left" in err
    assert [file.name for file in Path().iterdir()] == ["m.yaml"]


def test_one_failed_file_does_not_stop_the_next(monkeypatch, capsys):
    monkeypatch.setattr("simdep.present.workbook.files._xlsx", Failing(errno.ENOSPC).write)
    assert status_of(f"validate m.yaml {QUICK} -o out.xlsx --plot out.svg") == 2
    assert "out.xlsx: the file cannot be written" in capsys.readouterr().err
    assert Path("out.svg").exists()


def test_a_starter_that_cannot_be_written_leaves_no_stub(monkeypatch):
    fill_the_disk(monkeypatch)
    assert status_of("new starter.yaml") == 2
    assert not Path("starter.yaml").exists()


def test_an_export_never_replaces_its_model():
    assert status_of("export m.yaml -o m.yaml") == 2
    assert Path("m.yaml").read_text(encoding="utf-8") == MODEL


@pytest.mark.parametrize("line", ["trace m.yaml --seed 1", f"{SWEEP} --csv"])
@pytest.mark.parametrize(("encoding", "mark"), [("cp1252", "\ufeff"), ("utf-8", "")])
def test_printed_csv_keeps_names_whole_and_as_text(monkeypatch, line, encoding, mark):
    monkeypatch.setattr(sys, "stdout", out := io.TextIOWrapper(io.BytesIO(), encoding))
    assert status_of(line) == 0
    text = out.buffer.getvalue().decode()
    cells = [cell for row in csv.reader(io.StringIO(text)) for cell in row]
    assert text.startswith("\ufeff") == bool(mark)
    assert "泵" in text
    assert "'=A1" in text
    assert not any(cell.startswith("=") for cell in cells)


@pytest.mark.parametrize(
    "line",
    [
        "export m.yaml -o out",
        "solve m.yaml --measure mttf -o out.csv",
        "draw m.yaml -o out.svg",
        f"report m.yaml {QUICK} --no-audit -o out.html",
    ],
)
def test_control_codes_reach_no_file_and_no_screen(capsys, line):
    assert status_of(line) == 0
    text = Path(line.split()[-1]).read_text(encoding="utf-8") + "".join(capsys.readouterr())
    assert not set(text) & set("\0\a\x1b\x9b\u202e")


def test_a_lack_of_memory_is_named(monkeypatch, capsys):
    def exhaust(*_):
        raise MemoryError

    monkeypatch.setattr(Mission, "run", exhaust)
    assert status_of(f"run m.yaml {QUICK}") == 2
    assert "not enough memory" in capsys.readouterr().err


@pytest.fixture
def signalled(monkeypatch):
    """Have the process sent a signal as the third replication begins."""
    run, handlers = Mission.run, {}

    def arrange(number, handler=signal.SIG_DFL):
        def run_until_signalled(self, engine, first, *rest):
            if first == 2:
                signal.raise_signal(number)
            return run(self, engine, first, *rest)

        monkeypatch.setattr(Mission, "run", run_until_signalled)
        handlers[number] = signal.signal(number, handler)

    yield arrange
    for number, handler in handlers.items():
        signal.signal(number, handler)


@posix
@pytest.mark.parametrize(("name", "status"), [("SIGTERM", 143), ("SIGHUP", 129)])
def test_a_signal_ends_a_run_with_its_figures_and_its_file(signalled, capsys, name, status):
    signalled(getattr(signal, name))
    assert status_of(f"run m.yaml {QUICK} -o out.json --json") == status
    assert json.loads(capsys.readouterr().out)["stop"] == "interrupted"
    assert simdep.load_result("out.json").replications == 2


@posix
def test_a_hang_up_is_ignored_under_nohup(signalled):
    signalled(signal.SIGHUP, signal.SIG_IGN)
    assert status_of(f"run m.yaml {QUICK}") == 0


@pytest.mark.parametrize("stage", ["exact_values", "audit_on"])
def test_a_report_that_is_interrupted_after_its_run_is_still_written(monkeypatch, stage):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr(f"simdep.present.page.evidence.{stage}", interrupt)
    assert status_of(f"report m.yaml {QUICK} -o out.html") == 130
    assert "downtime" in Path("out.html").read_text(encoding="utf-8")


@posix
def test_a_full_temporary_folder_gives_one_line():
    code = (
        "import resource; from simdep.cli import main;"
        f"resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)); main({WRITERS[0].split()})"
    )
    done = subprocess.run([sys.executable, "-B", "-c", code], capture_output=True, text=True)
    assert (done.returncode, "downtime" in done.stdout) == (2, True)
    (line,) = done.stderr.splitlines()
    assert line.startswith("out.xlsx: the file cannot be written")


def test_any_other_refusal_by_the_system_is_named(monkeypatch, capsys):
    monkeypatch.setattr(Mission, "run", lambda *_: Failing(errno.EMFILE).write(""))
    assert status_of(f"run m.yaml {QUICK}") == 2
    assert os.strerror(errno.EMFILE) in capsys.readouterr().err


@pytest.mark.parametrize("engine", ["simpy", "compiled"])
def test_an_endless_trace_is_refused_before_it_fills_the_memory(monkeypatch, capsys, engine):
    monkeypatch.setattr(batches, "MOST_TRACED", 1000)
    assert status_of(f"trace m.yaml --horizon 1e7y --engine {engine}") == 2
    assert "over 1,000 events. Shorten it with --horizon." in capsys.readouterr().err


@posix
def test_a_signal_waits_for_a_file_unless_it_is_repeated_later(monkeypatch, signalled):
    signalled(signal.SIGTERM)
    with signals.as_interruptions(), signals.put_off():
        signal.raise_signal(signal.SIGTERM)
        signal.raise_signal(signal.SIGTERM)
        monkeypatch.setattr(signals, "_SECONDS_FOR_AN_ECHO", -1)
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(signal.SIGTERM)


def test_control_codes_reach_no_notebook():
    page = simdep.solve(simdep.load("m.yaml"), measures=["mttf"])._repr_html_()
    assert "plant" in page
    assert not set(page) & set("\a\x1b\x9b\u202e")


def test_a_negative_number_in_printed_csv_stays_a_number():
    assert printed_csv([["-1", "-2.5", -3, "-1+1"]]) == "-1,-2.5,-3,'-1+1\n"
