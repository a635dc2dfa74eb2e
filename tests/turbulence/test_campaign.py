"""A campaign of a few hundred steps on a coarse grid."""

import fcntl
import json
import shutil
import warnings
from pathlib import Path

import numpy as np
import pytest

import horbc
from horbc._cli import main
from horbc.validation.turbulence.box import FRICTION_REYNOLDS, Setup
from horbc.validation.turbulence.case import Case
from horbc.validation.turbulence.statistics import batch_means
from horbc_core.wall.reliable_range import largest_reliable_s_plus

PUBLISHED = Path(__file__).parents[2] / "docs" / "turbulence.json"
TINY = {"cases": [(3, 20)], "cells": (16, 16, 24), "batch_time": 0.5, "error": 50.0}
pytestmark = pytest.mark.filterwarnings("ignore:the grid of")


@pytest.fixture(scope="module")
def finished(tmp_path_factory, require):
    require(shutil.which("gfortran"), "gfortran")
    folder = tmp_path_factory.mktemp("campaign") / "it's a channel"
    return folder, horbc.campaign(output=folder, batches=2, **TINY)


@pytest.fixture
def folder(finished, tmp_path):
    return shutil.copytree(finished[0], tmp_path / "copy")


def without_times(summary):
    return [{**case, "cpu_seconds": 0} for case in (summary["smooth"], *summary["cases"])]


def test_the_riblet_case_runs_at_the_smooth_courant_number(finished):
    folder, summary = finished
    smooth, (riblets,) = summary["smooth"], summary["cases"]
    assert summary["complete"]
    assert json.loads((folder / "summary.json").read_text())["cases"] == summary["cases"]
    assert riblets["courant"] == smooth["courant"]
    assert riblets["dt_plus"] > 0.7 * smooth["dt_plus"]
    assert riblets["measured_s_plus"] == pytest.approx(20, rel=0.15)
    assert riblets["wall_w_rms_plus"] > 0.01
    assert smooth["wall_w_rms_plus"] == 0
    assert max(riblets["divergence"], smooth["divergence"]) < 1e-11


def test_the_wall_force_is_the_stress_on_the_crests_and_the_force_in_the_grooves(folder):
    horbc.campaign(output=folder, batches=6)  # a batch has only a few samples of the stress
    solved = horbc.coefficients("trapezoid30")
    case = Case(folder, Setup(TINY["cells"], (3.6, 1.6), 0.5), solved, 3, 20.0)
    batches = case.batches()
    z, u, *_, uw, _ = np.mean([batch.profiles for batch in batches], axis=0)
    force = np.mean([batch.wall_force for batch in batches])
    half_height = 1 - case.origin_depth
    face = 2 * z[0]
    stress = (u[1] - u[0]) / (z[1] - z[0]) / FRICTION_REYNOLDS - uw[1]
    below = face + solved.groove_area * case.spacing
    assert stress * (1 + below / (half_height - face)) == pytest.approx(force, rel=0.01)
    assert batches[0].spectra[0].sum() == pytest.approx(batches[0].profiles[6, 0], rel=1e-5)


def test_an_interrupted_batch_is_run_again_to_the_same_result(folder, tmp_path):
    broken = shutil.copytree(folder, tmp_path / "broken")
    (broken / "order3-s20" / "running-a").mkdir()
    for name in ("running-a/running.checkpoint", "running-a/running.json", "batch0004.profiles"):
        (broken / "order3-s20" / name).write_text("cut sho")
    unbroken = horbc.campaign(output=folder, batches=3)
    assert unbroken["cases"][0]["batches"] == 3
    assert without_times(horbc.campaign(output=broken, batches=3)) == without_times(unbroken)


def test_a_missed_error_bar_runs_longer_and_says_so(folder):
    with pytest.warns(horbc.HorbcWarning, match="error bars"):
        summary = horbc.campaign(output=folder, error=1e-6)
    assert (summary["complete"], summary["cases"][0]["batches"]) == (False, 6)


def test_cases_that_are_left_out_are_named_and_come_back(folder):
    with pytest.warns(horbc.HorbcWarning, match="batches of order3-s20 stay"):
        assert not horbc.campaign(output=folder, cases=[])["cases"]
    assert horbc.campaign(output=folder, cases=[(3, 20)], run=False)["cases"][0]["batches"] == 2


def test_a_saved_summary_keeps_the_warning_of_its_grid(folder, command):
    for words in (("campaign", "--summary"), ("drag", "trapezoid30", "--data")):
        assert "the grid of order3-s20" in command(*words, str(folder / "summary.json"))[2]


def test_a_flow_that_goes_laminar_gives_no_drag(command, require):
    require(shutil.which("gfortran"), "gfortran")
    words = "campaign --cases 1:5 --box 0.6 0.3 --cells 8 8 16 --batches 2 --error 50 -o small"
    status, _, errors = command(*words.split())
    assert status == 1
    assert "a box below" in errors
    assert "is not turbulent" in errors
    status, _, errors = command("drag", "trapezoid30", "--data", "small/summary.json")
    assert (status, "went laminar" in errors) == (2, True)


def test_a_flow_off_its_reynolds_number_is_warned_of(command, tmp_path):
    summary = json.loads(PUBLISHED.read_text())
    assert command("campaign", "--summary", str(PUBLISHED))[::2] == (0, "")
    summary["cases"][0]["friction_reynolds"] = 165
    (tmp_path / "drifted.json").write_text(json.dumps(summary))
    assert "165 in resolved-s12" in command("campaign", "--summary", "drifted.json")[2]


def test_the_command_summarises_while_another_runs(folder, capsys):
    with open(folder / "lock") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        assert main(["campaign", "-o", str(folder)]) == 2
        assert "is running" in capsys.readouterr().err
        assert main(["campaign", "-o", str(folder), "--no-run", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["cases"][0]["s_plus"] == 20


@pytest.mark.parametrize(
    "words, message",
    [
        (["--cells", "16", "16", "32"], "was started with cells"),
        (["sawtooth"], "another shape"),
        (["--cases", "3;10"], "ORDER:S+"),
        (["--cases", "4:10"], "order"),
        (["--cases", "meshed:10"], "or resolved"),
        (["--cases", "resolved:0.5"], "cells across the box"),
        (["--yaw", "10"], "was started with yaw"),
        (["--yaw", "nan"], "within 45"),
        (["--jobs", "0"], "1 or more"),
        (["--cases", "3:nan"], "s+ must be"),
        (["--batches", "1"], "at least 2"),
        (["--error", "0"], "positive"),
        (["--summary", "summary.json"], "no shape or settings"),
    ],
)
def test_bad_input_leaves_the_campaign_alone(folder, capsys, words, message):
    plan = (folder / "campaign.json").read_text()
    assert main(["campaign", "-o", str(folder), *words]) == 2
    assert message in capsys.readouterr().err
    assert (folder / "campaign.json").read_text() == plan


def test_foreign_newer_and_damaged_folders_are_refused(folder):
    with pytest.raises(horbc.InputError, match="holds no campaign"):
        horbc.campaign(output=folder / "smooth")
    (folder / "smooth" / "batch0006.profiles").write_text("1 2\n3")
    with pytest.raises(horbc.InputError, match="cannot read batch 6"):
        horbc.campaign(output=folder)
    plan = json.loads((folder / "campaign.json").read_text())
    (folder / "campaign.json").write_text(json.dumps({**plan, "version": 3}))
    with pytest.raises(horbc.InputError, match="upgrade horbc"):
        horbc.campaign(output=folder)


@pytest.mark.parametrize("memory", [0.0, 0.5])
def test_error_bars_match_the_scatter_of_means(memory):
    noise = np.random.default_rng(2).standard_normal((2000, 25))
    means, errors = np.transpose([batch_means(row[1:] + memory * row[:-1]) for row in noise])
    assert np.sqrt(np.mean(errors**2)) == pytest.approx(means.std(), rel=0.1)


def test_the_manual_gives_the_published_summary_and_its_figure_is_redrawn(tmp_path):
    page = PUBLISHED.with_suffix(".md").read_text(encoding="utf-8")
    cases = json.loads(PUBLISHED.read_text())["cases"]
    assert {case["order"] for case in cases} >= {"resolved", 3}
    for case in cases:
        assert case["shift_error"] <= 0.15
        figure = f"| {case['shift_by_origin_stress']:.2f} ± {case['shift_error']:.2f} |"
        assert figure.replace("-", "−") in page
    assert main(["campaign", "--summary", str(PUBLISHED), "--plot", str(tmp_path / "a.png")]) == 0
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


def test_a_damaged_summary_is_refused(tmp_path, capsys):
    (tmp_path / "cut.json").write_text(PUBLISHED.read_text().replace('"shift_error"', '"shaft"'))
    assert main(["campaign", "--summary", str(tmp_path / "cut.json")]) == 2
    assert "is damaged" in capsys.readouterr().err


@pytest.mark.parametrize("order, inside, outside", [(1, 10, 12), (2, 10, 12), (3, 18, 20)])
def test_exports_warn_outside_the_reliable_range(tmp_path, order, inside, outside):
    options = {"target": "fd", "order": order, "output": tmp_path / "wall", "force": True}
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        horbc.export("trapezoid30", s_plus=inside, **options)
    with pytest.warns(horbc.HorbcWarning, match="reliable up to"):
        horbc.export("trapezoid30", s_plus=outside, **options)


def test_smaller_grooves_are_reliable_at_larger_spacings_up_to_a_limit():
    limits = [largest_reliable_s_plus(3, area) for area in (1.0, 0.25, 0.01, 0.0)]
    assert limits[1] == pytest.approx(2 * limits[0])
    assert limits[1] < limits[2] == limits[3] == 30
