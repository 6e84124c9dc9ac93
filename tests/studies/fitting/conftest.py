import pytest


@pytest.fixture
def file(tmp_path):
    def write(text):
        (tmp_path / "d.csv").write_text(text.replace("|", "\n"), encoding="utf-8")
        return tmp_path / "d.csv"

    return write
