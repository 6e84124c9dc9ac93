from pathlib import Path

import pytest


@pytest.fixture
def written(tmp_path, monkeypatch):
    """Give a function that writes text or bytes to a file in the working folder."""
    monkeypatch.chdir(tmp_path)

    def write(name, content):
        Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    return write
