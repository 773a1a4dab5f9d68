"""The disk cache: whatever has happened to it, a read is right or a miss."""

import pickle

import diskcache
import numpy as np
import pytest

from runrisk.cache.disk_store import DiskStore

LARGE = bytes(range(256)) * 1000  # enough for diskcache to give it a file of its own


def test_values_and_arrays_survive_reopening(tmp_path):
    DiskStore(tmp_path).put("bytes", LARGE)
    DiskStore(tmp_path).arrays_once("arrays", lambda: {"x": np.eye(2), "note": np.array("σ")}, print)
    store = DiskStore(tmp_path)
    assert store.get("bytes") == LARGE
    assert {name: array.tolist() for name, array in store.arrays_once("arrays", pytest.fail, print).items()} == {
        "x": [[1, 0], [0, 1]],
        "note": "σ",
    }
    assert store.get("other") is None


@pytest.mark.parametrize("damage", [lambda file: file.write_bytes(file.read_bytes()[:999]), lambda file: file.unlink()])
def test_a_damaged_value_is_a_miss(tmp_path, damage):
    store = DiskStore(tmp_path)
    store.put("key", LARGE)
    damage(next(tmp_path.rglob("*.val")))
    assert store.get("key") is None
    store.put("key", LARGE)
    assert store.get("key") == LARGE


def test_a_damaged_database_is_replaced(tmp_path, caplog):
    (tmp_path / "cache.db").write_bytes(b"not a database" * 100)
    store = DiskStore(tmp_path)
    store.put("key", b"value")
    assert store.get("key") == b"value"
    assert len(caplog.records) == 1


def test_an_unusable_folder_warns_once_and_keeps_nothing(tmp_path, caplog):
    (tmp_path / "file").touch()
    store = DiskStore(tmp_path / "file" / "results")
    store.put("key", b"value")
    assert store.get("key") is None
    assert len(caplog.records) == 1


def test_nothing_is_unpickled(tmp_path, monkeypatch):
    diskcache.Cache(str(tmp_path)).set("key", {"harmless": True})
    monkeypatch.setattr(pickle, "load", lambda file: pytest.fail("unpickled"))
    assert DiskStore(tmp_path).get("key") is None
