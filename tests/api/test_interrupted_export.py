"""A forced export that is stopped at any step leaves all old files or all new ones."""

import itertools
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import horbc
from horbc.adapters.folder import write_folder
from horbc.validation.hosts import scratch_folder
from horbc.validation.unprivileged import NOBODY

OLD = {"wall": "old", "src/law": "old", "src/same": "same", "gone": "old"}
NEW = {"wall": "new", "src/law": "new", "src/same": "same", "more/extra": "new"}

# Exports NEW, and meets a fault just before its STEP-th change to the file system.
_EXPORT = f"""
import errno, itertools, os, signal, sys
from pathlib import Path
from horbc.adapters.folder import write_folder

folder, fault, step = sys.argv[1:]
steps = itertools.count()

def hook(event, arguments):
    if event == "subprocess.Popen" and fault == "power cut":
        raise OSError("no watcher")
    if event in ("os.rename", "os.remove", "os.rmdir") and next(steps) == int(step):
        print("stopped", flush=True)
        if fault == "disk error":
            raise OSError(errno.EIO, "disk error")
        os.killpg(0, getattr(signal, fault, signal.SIGKILL))

signal.signal(signal.SIGINT, signal.default_int_handler)
sys.addaudithook(hook)
write_folder(Path(folder), {NEW}, force=True)
"""


def tree(folder):
    return {
        path.relative_to(folder).as_posix(): path.is_file() and path.read_text()
        for path in folder.rglob("*")
    }


def exported(folder, *exports):
    for files in exports:
        write_folder(folder, files, force=True)
        (folder / "src/notes").write_text("mine")
    return folder


def stopped_exports(tmp_path, fault, every=1):
    for step in itertools.count(0, every):
        folder = exported(tmp_path / str(step), OLD)
        command = [sys.executable, "-c", _EXPORT, folder, fault, str(step)]
        result = subprocess.run(command, capture_output=True, text=True, start_new_session=True)
        if "stopped" not in result.stdout:
            assert result.returncode == 0 and step > 10, result.stderr
            return
        yield folder, result.returncode


@pytest.fixture
def old(tmp_path):
    return tree(exported(tmp_path / "old", OLD))


@pytest.fixture
def new(tmp_path):
    return tree(exported(tmp_path / "new", OLD, NEW))


@pytest.mark.parametrize("fault", ["SIGINT", "SIGTERM", "SIGHUP"])
def test_a_signal_waits_for_the_new_files(fault, tmp_path, new):
    for folder, status in stopped_exports(tmp_path, fault, every=6):
        assert (tree(folder), status) == (new, -getattr(signal, fault))


@pytest.mark.parametrize("fault", ["SIGKILL", "disk error"])
def test_a_kill_or_an_error_leaves_all_old_or_all_new(fault, tmp_path, old, new):
    outcomes = [tree(folder) for folder, _ in stopped_exports(tmp_path, fault)]
    assert all(outcome in (old, new) for outcome in outcomes)
    assert old in outcomes and new in outcomes


def test_a_power_cut_mixes_nothing_and_the_next_export_mends_it(tmp_path, new):
    for folder, _ in stopped_exports(tmp_path, "power cut"):
        visible = {text for name, text in tree(folder).items() if not name.startswith(".")}
        assert not {"old", "new"} <= visible
        with pytest.raises(horbc.InputError, match="cut short"):
            write_folder(folder, NEW, force=False)
        write_folder(folder, NEW, force=True)
        assert tree(folder) == new


@pytest.mark.parametrize("read_only", [".", "src", "more"])
def test_a_read_only_folder_leaves_all_old(read_only):
    with scratch_folder() as scratch:
        folder = exported(scratch / "wall", OLD)
        (folder / read_only).mkdir(exist_ok=True)
        before, user = tree(folder), os.geteuid()
        for path in (folder, *folder.rglob("*")):
            os.chown(path, user or NOBODY, -1)
        (folder / read_only).chmod(0o555)
        os.seteuid(user or NOBODY)  # nothing is read-only to root
        try:
            with pytest.raises(horbc.InputError, match=f"cannot write {folder / read_only}"):
                write_folder(folder, NEW, force=True)
        finally:
            os.seteuid(user)
        assert tree(folder) == before


def test_the_folder_that_one_stands_in_stays(tmp_path, monkeypatch, new):
    monkeypatch.chdir(exported(tmp_path / "wall", OLD))
    write_folder(Path(), NEW, force=True)
    assert tree(Path()) == new


def test_a_manifest_removes_nothing_outside_its_folder(tmp_path):
    folder = exported(tmp_path / "wall", OLD)
    (tmp_path / "gone").write_text("old")
    manifest = folder / ".horbc-export.json"
    manifest.write_text(manifest.read_text().replace('"gone"', '"../gone"'))
    write_folder(folder, NEW, force=True)
    assert (tmp_path / "gone").read_text() == "old"
