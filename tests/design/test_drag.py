"""The drag curve: its law, its limits, and a user's own data in its place."""

import json
import math
import re
import warnings
from dataclasses import astuple
from pathlib import Path

import numpy as np
import pytest

import horbc
from horbc_core.drag.friction import drag_reduction, shift_for
from horbc_core.drag.law import calibration, fitted_law
from tests.random_outlines import ORDINARY, random_outline

DOCS = Path(__file__).parents[2] / "docs"
FITTED = ["turbulence", "runs/triangle90", "runs/blade", "runs/yaw15", "runs/yaw30"]


@pytest.fixture(scope="module")
def rib():
    return horbc.coefficients("trapezoid30")


def resolved_cases(name):
    summary = json.loads((DOCS / f"{name}.json").read_text())
    return summary, [case for case in summary["cases"] if case["order"] == "resolved"]


@pytest.mark.parametrize("name", [*FITTED, "runs/sawtooth"])
def test_every_resolved_run_lies_within_the_stated_uncertainty(name):
    limit = 0.25 if name in FITTED else 0.3
    summary, cases = resolved_cases(name)
    sizes = [case["measured_s_plus"] for case in cases]
    found = horbc.drag(summary["shape"], s_plus=sizes, yaw=summary["yaw"])
    for shift, doubt, case in zip(found.shift, found.uncertainty, cases, strict=True):
        # The third `sawtooth` run misses 0.3, as docs/drag.md says, and has only its uncertainty.
        bound = doubt if (name, case["s_plus"]) == ("runs/sawtooth", 41) else min(doubt, limit)
        assert shift == pytest.approx(case["shift_by_origin_stress"], abs=bound)
        assert case["shift_error"] <= 0.15


def test_the_shipped_constants_are_the_fit_to_the_published_runs():
    published = [c["shift_by_origin_stress"] for name in FITTED for c in resolved_cases(name)[1]]
    runs = calibration().runs
    assert sorted(run["shift"] for run in runs) == pytest.approx(sorted(published), abs=1e-3)
    assert astuple(fitted_law(runs)) == pytest.approx(astuple(calibration().law), abs=2e-3)


@pytest.mark.parametrize("yaw", [0, 20, -20, 160, 70, 90])
@pytest.mark.filterwarnings("ignore:the drag law is calibrated up to a yaw")
def test_small_riblets_have_the_slope_of_the_theory(rib, yaw):
    slope = rib.protrusion_difference * math.cos(math.radians(2 * yaw))
    assert horbc.drag(rib, s_plus=0.2, yaw=yaw).shift == pytest.approx([slope / 5], rel=2e-3)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.filterwarnings("ignore::horbc.HorbcWarning")
def test_any_riblet_rises_to_one_best_size_and_ends_as_a_rough_wall(seed):
    solved = horbc.coefficients(random_outline(seed, ORDINARY), 1, 1e-4)
    sizes = np.geomspace(0.1, 1e4, 200) / solved.outline.groove_size
    found = horbc.drag(solved, s_plus=sizes)
    assert ((np.diff(found.shift) > 0) == (sizes[1:] < found.best_s_plus)).sum() >= len(sizes) - 2
    assert max(found.shift) <= found.best_shift + 1e-6
    assert horbc.drag(solved, s_plus=found.break_even_s_plus).shift[0] == pytest.approx(0, abs=1e-4)
    assert -1 / 0.4 < (found.shift[-1] - found.shift[-2]) / math.log(sizes[1] / sizes[0]) < 0
    assert min(found.uncertainty) > 0
    assert found.uncertainty[-1] > 0.2 * abs(found.shift[-1])


@pytest.mark.parametrize(
    "shape, options, cause",
    [
        ("trapezoid30", {"s_plus": 100}, "extrapolated beyond"),
        ("trapezoid30", {"s_plus": 15, "yaw": 60}, "up to a yaw"),
        ("triangle:height=0.1", {"s_plus": 15}, "shallower"),
    ],
)
def test_beyond_its_runs_it_says_so(shape, options, cause):
    with pytest.warns(horbc.HorbcWarning, match=cause):
        found = horbc.drag(shape, **options)
    assert cause in found.warnings[0]


def test_the_command_within_its_runs_is_silent(command, tmp_path):
    words = "drag trapezoid30 --s-plus 10 16.7 --re-tau 5000 --json --plot a.png"
    status, output, errors = command(*words.split())
    result = json.loads(output)
    assert (status, errors, result["s_plus"]) == (0, "", [10, 16.7])
    # Lee & Moser (J. Fluid Mech. 774, 2015) have a bulk velocity of 24.1 u_τ at Re_τ = 5186.
    assert result["cf"] == pytest.approx(2 / 24.1**2, rel=0.06)
    assert 0.07 < result["drag_reduction"][1] < 0.12
    assert (tmp_path / "a.png").stat().st_size
    assert command(*words.split())[0] == 2
    assert "gain is lost" in command("drag", "triangle90")[1]


def test_the_drag_change_keeps_the_outer_velocity():
    shifts = np.array([-8, -1, 1e-4, 1.5])
    reduction = drag_reduction(shifts, 0.005)
    assert shift_for(reduction, 0.005) == pytest.approx(shifts)
    assert reduction[2] == pytest.approx(1e-4 / (10 + 1 / 0.82), rel=1e-4)


@pytest.mark.parametrize(
    "text",
    [
        "s_plus,shift,error\n10,0.7,0.05\n16,0.9,0.05\n30,-0.5,0.1\n",
        "﻿Tunnel 2\r\n\r\nΔU⁺;s⁺\r\n-0,5;30\r\n0,7;10\r\n0,8;16\r\n1,0;16\r\n",
        "0 0\n10 0.7\n16 0.9\n30 -0.5\n",
        "l_g+\tdU+\n6.58037\t0.7\n10.52859\t0.9\n19.7411\t-0.5\n",
    ],
)
def test_a_table_takes_the_place_of_the_law(rib, tmp_path, text):
    (tmp_path / "mine.csv").write_text(text, encoding="utf-8")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        found = horbc.drag(rib, s_plus=[10, 16, 30], data=tmp_path / "mine.csv")
    assert found.shift == pytest.approx([0.7, 0.9, -0.5], abs=1e-4)
    assert 16 < found.break_even_s_plus < 30
    with pytest.warns(horbc.HorbcWarning, match="up to s\\+ = 30"):
        assert horbc.drag(rib, s_plus=40, data=tmp_path / "mine.csv").shift[0] < -1


@pytest.mark.parametrize(
    "text",
    [
        "s+,drag change (%),error\n10,-5,0.3\n17,-8.2,0.3\n30,1,0.3\n",
        "s+ DR % error\n10 5 0.3\n17 8.2 0.3\n30 -1 0.3\n",
        "s+,DR%,error\n10,5,0.3\n17,8.2,0.3\n30,-1,0.3\n",
        "s+,s+ error,DR,error %\n10,1,0.05,0.3\n17,1,0.082,0.3\n30,2,-0.01,0.3\n",
        "s+,DR,error\r\n10,5%,0.3%\r\n17,8.2%,0.3%\r\n30,-1%,0.3%\r\n",
        "s+;DR (%);error\n10;5,0 %;0,3 %\n17;8,2 %;0,3 %\n30;-1,0 %;0,3 %",
        "s+\tDR\terror\n10\t5%\t0.3%\n17\t8.2%\t0.3%\n30\t-1%\t0.3%\n",
    ],
)
def test_a_table_of_drag_changes_gives_them_back(rib, tmp_path, text):
    (tmp_path / "a.csv").write_text(text)
    found = horbc.drag(rib, s_plus=[10, 17, 30], data=tmp_path / "a.csv", cf=0.006)
    assert found.drag_reduction == pytest.approx([0.05, 0.082, -0.01])
    lower = shift_for(np.array(found.drag_reduction) - 0.003, 0.006)
    assert found.uncertainty == pytest.approx(2 * (found.shift - lower))


def test_a_table_has_its_own_yaw(rib, tmp_path):
    (tmp_path / "a.csv").write_text("s+,dU+,yaw (deg)\n10,0.7,15\n17,0.8,15\n")
    assert horbc.drag(rib, s_plus=17, yaw=15, data=tmp_path / "a.csv").shift == pytest.approx([0.8])
    with pytest.warns(horbc.HorbcWarning) as said:
        horbc.drag(rib, s_plus=17, yaw=60, data=tmp_path / "a.csv")
    assert {"for a yaw of 15", "up to a yaw of 30"} <= {
        cause
        for each in said
        for cause in re.findall(r"(?:for|up to) a yaw of \d+", str(each.message))
    }


@pytest.mark.parametrize(
    "rows, cause",
    [
        ("35,0.5\n45,1.3\n60,2.2", "positive where drag falls"),
        ("100,0.8\n170,1.2\n250,0.3", "in wall units"),
        ("10,0.9\n17,1.9\n17,0.9\n30,0", "disagree"),
        ("10,0.9\n17,1.4\n30,about 0", "line 4"),
    ],
)
def test_a_doubtful_table_is_warned_of(command, tmp_path, rows, cause):
    (tmp_path / "a.csv").write_text(f"s+,dU+\n{rows}\n")
    assert cause in command("drag", "trapezoid30", "--data", "a.csv")[2]


def test_a_campaign_takes_the_place_of_the_law(rib):
    cases = resolved_cases("turbulence")[1]
    sizes = [case["measured_s_plus"] for case in cases]
    found = horbc.drag(rib, s_plus=sizes, data=DOCS / "turbulence.json")
    assert found.shift == pytest.approx([case["shift_by_origin_stress"] for case in cases])
    assert found.uncertainty == pytest.approx([2 * case["shift_error"] for case in cases])
    with pytest.raises(horbc.InputError, match="another shape"):
        horbc.drag("sawtooth", data=DOCS / "turbulence.json")


@pytest.mark.parametrize(
    "words, table, cause",
    [
        ("stripes", "", "no grooves"),
        ("sawtooth --s-plus 0", "", "positive"),
        ("sawtooth --s-plus nan", "", "positive"),
        ("sawtooth --yaw inf", "", "degrees"),
        ("sawtooth --cf 0.003 --re-x 1e6", "", "only one"),
        ("sawtooth --re-tau 20", "", "turbulent"),
        ("sawtooth --data none.csv", "", "there is no"),
        ("sawtooth --data a.csv", "y,z\n1,2\n3,4\n", "what the columns are"),
        ("sawtooth --data a.csv", "s+,dU+\n10,-0.5\n20,-0.8\n", "roughness function"),
        ("sawtooth --data a.csv", "s+,dU+\n2,0.03\n17,-0.7\n25,-0.8\n60,1\n", "roughness function"),
        ("sawtooth --data a.csv", "s,dU+\n100,0.5\n200,0.8\n", "what the columns are"),
        ("sawtooth --data a.csv", "s+,dU+,yaw\n20,0.8,0\n20,0.5,15\n", "several yaws"),
        ("sawtooth --data a.csv", "s+,dU+,error %\n10,0.5,5\n20,0.8,5\n", "not in percent"),
        ("sawtooth --data a.csv --cf 0.005", "s+,DR %\n10,0.03\n20,0.05\n", "like fractions"),
        ("sawtooth --data a.csv --cf 0.005", "s+,DR\n10,3%\n20,0.05\n", "only some cells"),
        ("sawtooth --data a.csv", "s+,DR %\n10,3\n20,5\n", "--cf"),
        ("sawtooth --data a.csv --cf 0.005", "s+,DR\n10,3\n20,5\n", "percent"),
        ("sawtooth --data a.csv", "s+,shift\n10,0.3\n15,nan\n20,0.5\n", "line 3"),
    ],
)
def test_bad_input_is_refused(command, tmp_path, words, table, cause):
    (tmp_path / "a.csv").write_text(table)
    status, output, errors = command("drag", *words.split())
    assert (status, output) == (2, "")
    assert cause in errors
