import csv
import json
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

import horbc
from horbc._cli import main
from horbc._design import sweep as _sweep

QUICK = {"order": 1, "tol": 1e-3}


class CountingExecutor(ThreadPoolExecutor):
    def __init__(self):
        super().__init__(1)
        self.shapes = []

    def submit(self, function, shape):
        self.shapes.append(shape)
        return super().submit(function, shape)


def rows_in(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


def test_rows_come_in_the_grids_order_with_each_shapes_coefficients():
    vary = {"height": "10um:30um:3", "tip_angle": [20, 40]}
    rows = horbc.sweep("trapezoid:spacing=50um,tip_width=1um", vary, jobs=2, **QUICK)
    assert [(row["height"], row["tip_angle"]) for row in rows] == [
        (height, angle) for height in (0.2, 0.4, 0.6) for angle in (20, 40)
    ]
    alone = horbc.coefficients("trapezoid:height=0.4,tip_angle=40,tip_width=0.02", **QUICK)
    assert rows[3]["h1"] == pytest.approx(alone["h1"], abs=1e-12)
    assert rows[3]["protrusion_difference_per_lg"] == pytest.approx(
        alone.protrusion_difference / alone.groove_area**0.5
    )


def test_a_bad_shape_is_a_row_and_not_the_end(tmp_path, monkeypatch):
    solve = _sweep.solve_cell

    def fragile(outline, *rest):
        if outline.height == 0.25:
            raise ZeroDivisionError("two\nlines")
        return solve(outline, *rest)

    monkeypatch.setattr(_sweep, "solve_cell", fragile)
    with pytest.warns(horbc.HorbcWarning, match="2 of 3"):
        horbc.sweep("trapezoid", {"height": [3, 0.25, 0.5]}, output=tmp_path / "a", jobs=1, **QUICK)
    rows = rows_in(tmp_path / "a")
    assert [row["status"] for row in rows] == ["refused", "failed", "ok"]
    assert "flanks meet" in rows[0]["message"]


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGKILL")
def test_a_killed_sweep_resumes_without_loss_or_repetition(tmp_path):
    path = tmp_path / "sweep.csv"
    words = f"sweep triangle --vary height=0.1:1:60 --order 1 --tol 1e-3 -j 2 -o {path}".split()
    process = subprocess.Popen([sys.executable, "-m", "horbc", *words], stdout=subprocess.PIPE)
    while process.poll() is None and (not path.exists() or path.read_text().count("\n") < 4):
        time.sleep(0.005)
    os.kill(process.pid, signal.SIGKILL)
    process.communicate(timeout=60)  # returns once the workers, which share the pipe, are gone
    before = path.read_bytes()
    done = {row["shape"] for row in rows_in(path)}
    assert 3 <= len(done) < 60
    with CountingExecutor() as executor:
        horbc.sweep("triangle", {"height": "0.1:1:60"}, output=path, executor=executor, **QUICK)
    assert path.read_bytes().startswith(before)
    assert len(executor.shapes) == 60 - len(done)
    assert sorted(row["shape"] for row in rows_in(path)) == sorted([*done, *executor.shapes])


def test_a_file_torn_at_any_byte_resumes_to_the_same(tmp_path, monkeypatch):
    path, solved = tmp_path / "sweep.csv", horbc.coefficients("triangle90", **QUICK)
    monkeypatch.setattr(_sweep, "solve_cell", lambda *_: (solved, None))
    rows = horbc.sweep(
        "trapezoid:tip_angle=9", {"height": [0.2, 0.3]}, output=path, jobs=1, **QUICK
    )
    whole = path.read_bytes()
    for length in range(0, len(whole) + 1, 7):
        path.write_bytes(whole[:length])
        vary = {"height": "0.2,0.3"}
        assert horbc.sweep("trapezoid:tip_angle=9", vary, output=path, jobs=1, **QUICK) == rows
        assert path.read_bytes() == whole


def test_another_sweeps_file_is_left_as_it_is(tmp_path):
    path = tmp_path / "sweep.csv"
    horbc.sweep("triangle", {"height": 0.5}, output=path, **QUICK)
    ours = path.read_text()
    for text, family, vary, tol, cause in [
        (ours, "triangle", {"height": 0.6}, 1e-4, "tolerance"),
        (ours, "triangle", {"tip_angle": 60}, 1e-3, "other parameters"),
        (ours, "sinusoid", {"height": 0.6}, 1e-3, "another family"),
        (ours, "triangle:tip_radius=0.1", {"height": 0.6}, 1e-3, "another family"),
        (ours[:-2] + "2\n", "triangle", {"height": 0.6}, 1e-3, "newer horbc"),
        ("my notes", "triangle", {"height": 0.6}, 1e-3, "not a sweep's file"),
    ]:
        path.write_text(text)
        with pytest.raises(horbc.InputError, match=cause):
            horbc.sweep(family, vary, output=path, order=1, tol=tol)
        assert path.read_text() == text
    horbc.sweep("triangle", {"height": 0.6}, output=path, force=True, **QUICK)
    assert len(rows_in(path)) == 1


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("triangle --vary height=0.1:1", "FIRST:LAST:COUNT"),
        ("triangle --vary height=0.1:1:0.1", "FIRST:LAST:COUNT"),
        ("triangle --vary hight=1", "did you mean height"),
        ("triangle:height=1 --vary height=1", "twice"),
        ("triangle --vary height=0:1:9999 tip_radius=0:1:9999", "limit is 1,000,000"),
        ("triangle --vary height=1 --order 99", "order"),
    ],
)
def test_a_bad_request_writes_nothing(tmp_path, capsys, words, cause):
    assert main(["sweep", *words.split(), "-o", str(tmp_path / "sweep.csv")]) == 2
    assert cause in capsys.readouterr().err
    assert not any(tmp_path.iterdir())


def test_the_same_command_runs_again_and_draws_again(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    command = "sweep stripes --vary fraction=0.25,0.5 --tol 1e-4 -j 1 --plot a.png --json"
    for _ in range(2):
        assert main(command.split()) == 0
        rows = json.loads(capsys.readouterr().out)["rows"]
        assert rows[1]["h1"] == pytest.approx(0.110318, abs=1e-4)
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("picture", ["a.png", "a.pdf", "a.svg"])
def test_resuming_redraws_only_its_own_picture(command, picture):
    words = ["sweep", "stripes", "--vary", "fraction=0.25,0.5", "-j", 1, "-o", "s.csv", "--plot"]
    assert command(*words, picture)[0] == command(*words, picture)[0] == 0
    with open("mine.png", "w") as file:
        file.write("mine")
    assert "mine.png exists" in command(*words, "mine.png")[2]
