"""A damaged or unwritable cache costs a compilation, and nothing more."""

import errno
import tempfile

import pytest
from numba.core.caching import IndexDataCacheFile

from simdep.engine import cache
from simdep.engine.compiled import kernel


def less(a, b):
    return a < b


def is_loaded_from_the_cache():
    compiled = kernel._compile(less)
    assert (compiled(1, 2), compiled(2, 1)) == (True, False)
    return bool(compiled.stats.cache_hits)


@pytest.fixture
def folder(monkeypatch, tmp_path):
    monkeypatch.setenv("SIMDEP_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setattr(cache, "cache_folder", cache.cache_folder.__wrapped__)
    return cache.cache_folder()


def one_bit_flipped(data):
    middle = len(data) // 2
    return data[:middle] + bytes([data[middle] ^ 1]) + data[middle + 1 :]


@pytest.mark.parametrize("name", ["*.nbc", "*.nbi", "ready"])
@pytest.mark.parametrize("damage", [lambda data: b"", lambda data: data[:20], one_bit_flipped])
def test_a_damaged_file_is_compiled_afresh_and_replaced(folder, name, damage):
    assert not is_loaded_from_the_cache()
    (file,) = folder.rglob(name)
    file.write_bytes(damage(file.read_bytes()))
    assert not cache.is_compiled()
    assert not is_loaded_from_the_cache()
    assert is_loaded_from_the_cache()


def test_a_full_disk_leaves_the_compiled_function_in_memory(folder, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(IndexDataCacheFile, "_save_data", full)
    assert not is_loaded_from_the_cache()
    assert not cache.is_compiled()


def test_a_damaged_file_that_cannot_be_removed_is_not_read(folder):
    is_loaded_from_the_cache()
    (file,) = folder.rglob("*.nbi")
    file.unlink()
    file.mkdir()
    assert not is_loaded_from_the_cache()
    assert not cache.is_compiled()


def test_numba_is_kept_from_falling_back_on_a_cache_of_its_own(folder):
    is_loaded_from_the_cache()
    (subfolder,) = {file.parent for file in folder.rglob("*.nbi")}
    subfolder.rename(folder.parent / "away")
    subfolder.touch()
    assert kernel._compile(less).stats.cache_path is None
    assert not cache.is_compiled()
