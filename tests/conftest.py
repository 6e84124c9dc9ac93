import pytest

from simdep.cli import main


@pytest.fixture
def command_line(tmp_path, monkeypatch, capsys):
    """Give a function that runs a line in a new folder, for its status, output and errors."""
    monkeypatch.chdir(tmp_path)

    def run(line):
        with pytest.raises(SystemExit) as stopped:
            main(line.split())
        return stopped.value.code, *capsys.readouterr()

    return run
