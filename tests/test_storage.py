import os
from concurrent.futures import ThreadPoolExecutor

import pytest

from farewise.engine import storage


def test_farewise_home_moves_every_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("FAREWISE_HOME", str(tmp_path))
    folders = [storage.cache_dir(), storage.settings_dir(), storage.log_dir()]
    assert folders == [tmp_path / "cache", tmp_path / "settings", tmp_path / "logs"]


def test_the_old_file_stays_until_the_new_one_is_whole(tmp_path):
    path = tmp_path / "new folder" / "file"
    with storage.atomic_write(path) as file:
        file.write(b"old")
    with storage.atomic_write(path) as file:
        file.write(b"new")
        file.flush()
        assert path.read_bytes() == b"old"
    assert path.read_bytes() == b"new"
    assert list(path.parent.iterdir()) == [path]


def test_an_interrupted_write_leaves_nothing_behind(tmp_path):
    path = tmp_path / "file"
    path.write_bytes(b"old")
    with pytest.raises(KeyboardInterrupt), storage.atomic_write(path) as file:
        file.write(b"half")
        raise KeyboardInterrupt
    assert path.read_bytes() == b"old"
    assert list(tmp_path.iterdir()) == [path]


def test_writers_do_not_mix(tmp_path):
    def write(letter):
        with storage.atomic_write(tmp_path / "file") as file:
            for _ in range(100):
                file.write(bytes([letter]) * 10_000)

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(write, b"abcd"))
    content = (tmp_path / "file").read_bytes()
    assert content == content[:1] * 1_000_000


@pytest.mark.skipif(os.name == "nt", reason="links need a privilege on Windows")
def test_a_link_is_written_through(tmp_path):
    (tmp_path / "link").symlink_to(tmp_path / "target")
    with storage.atomic_write(tmp_path / "link") as file:
        file.write(b"new")
    assert (tmp_path / "link").is_symlink()
    assert (tmp_path / "target").read_bytes() == b"new"
