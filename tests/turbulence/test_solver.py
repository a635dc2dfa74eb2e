"""The campaign's solver, compiled with every check, on a grid of awkward sizes."""

import json
import shutil

import numpy as np
import pytest

import horbc
from horbc.validation.exports import request_for
from horbc.validation.fd.host import STRICT
from horbc.validation.turbulence.box import Setup
from horbc.validation.turbulence.case import Case
from horbc.validation.turbulence.checkpoint import disturbed_flow, read_checkpoint
from horbc.validation.turbulence.host import build_solver, run_solver


def test_single_precision_follows_double_over_yawed_riblets(tmp_path, require):
    require(shutil.which("gfortran"), "gfortran")
    solved = horbc.coefficients("sawtooth")
    setup = Setup((11, 26, 24), (2.0, 0.26), 0.02, yaw=20)
    case = Case(tmp_path, setup, solved, "resolved", 23.4)
    grid = case.grid()
    start = disturbed_flow(case.smooth.grid(), 15 * np.array(setup.heading))
    settings = {"viscosity": 1 / 180, "bulk_velocity": 15, "heading": setup.heading}
    settings |= {"courant": 1.0, "duration": 0.02, "longest_step": 3e-4, "steps_per_survey": 8}
    ends, records = [], []
    for size in (4, 8):
        flags = (*STRICT, "-Wno-integer-division", "-O0", "-fcheck=all,no-array-temps")
        build_solver(tmp_path / "solver", request_for(solved, 1), grid.cells, size, flags)
        job = grid, start.over_grooves(grid.groove_cells), size, settings
        run_solver(tmp_path / "solver", tmp_path, *job)
        ends.append(read_checkpoint(tmp_path / "running.checkpoint").velocity)
        records.append(json.loads((tmp_path / "running.json").read_text()))
    assert abs(ends[0] - ends[1]).max() < 1e-4 * abs(ends[1]).max()
    assert records[0]["wall_force"] == pytest.approx(records[1]["wall_force"], rel=1e-3)
    assert records[1]["divergence"] < 1e-11

    between = slice(grid.groove_cells, -grid.groove_cells)
    means = ends[1][1:, :2].mean(axis=(2, 3))[between]
    along, across = np.diff(grid.faces)[between] @ means
    assert np.degrees(np.arctan2(across, along)) == pytest.approx(20, abs=0.01)
    in_ribs = (np.tile(grid.links[..., -1], 2) < 0)[..., None]
    assert abs(ends[1][1:] * in_ribs).max() < 1e-3 * abs(ends[1]).max()
