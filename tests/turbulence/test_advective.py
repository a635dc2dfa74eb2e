"""The advective wall: its linear response, and its compiled form in the campaign's solver."""

import json
import shutil
import warnings

import numpy as np
import pytest

import horbc
from horbc.validation.exports import advective_request, request_for
from horbc.validation.fd.host import STRICT
from horbc.validation.fd.library import AMPLITUDES, RATES, STATE_PLANES
from horbc.validation.turbulence.checkpoint import Flow, read_checkpoint
from horbc.validation.turbulence.host import build_solver, run_solver
from horbc.validation.turbulence.plan import new_plan
from horbc.validation.turbulence.twin import resolved_grid
from horbc_core.cell.mean_flow.response import relative_error
from horbc_core.immersed.grid import Grid, centre_gaps, channel_faces, open_links
from tests.fd.test_advective import frozen_wall
from tests.mean_flow.test_response import REFERENCE, matrix_of, mode_of

# In periods, with ν = 1. The riblet is asymmetric, so each wall's hand counts.
FACES = channel_faces(40, 3.0)
FLAT = Grid(16, 48, 0.5, 1 / 12, FACES, open_links(FACES, 1 / 12))
FLAGS = (*STRICT, "-frecursive", "-O2", "-fopenmp-simd")


@pytest.mark.parametrize(("s_plus", "limit"), [(18, 0.05), (29, 0.12)])
def test_the_response_with_a_mean_flow(s_plus, limit):
    errors = [
        relative_error(
            horbc.response("trapezoid30", *mode_of(wave), model="advective", s_plus=s_plus),
            matrix_of(wave),
        )
        for wave in REFERENCE["waves"]
        if wave["s_plus"] == s_plus
    ]
    assert np.sqrt(np.mean(np.square(errors))) < limit


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("response trapezoid30 --alpha 1 --beta 0 --omega 1 --model advective", "--s-plus"),
        ("accuracy stripes --s-plus 20 --advective", "needs grooves"),
        ("export stripes --target fd --model advective", "needs grooves"),
        ("export --target fd --model advective --order 2", "no order"),
        ("export --target fd --model series", "has passive and advective"),
        ("export --target spectral --model advective", "has passive and series"),
        ("validate --target dedalus --model advective", "no checks"),
        ("validate --model advective", "goes with --target"),
        ("campaign stripes --cases advective:20", "needs grooves"),
        ("campaign --cases advective:20 --cells 8 9 8", "even number"),
    ],
)
def test_what_it_cannot_model_is_refused(command, words, cause):
    status, _, errors = command(*words.split())
    assert status == 2
    assert cause in errors


@pytest.mark.filterwarnings("ignore:the grid of")
def test_a_campaign_runs_it_and_keeps_its_flows(tmp_path, require):
    require(shutil.which("gfortran"), "gfortran")
    tiny = {"cases": [("advective", 20)], "cells": (16, 16, 24), "batch_time": 0.5, "error": 50.0}
    (case,) = horbc.campaign(output=tmp_path, batches=2, **tiny)["cases"]
    assert case["measured_s_plus"] == pytest.approx(20, rel=0.15)
    assert case["wall_w_rms_plus"] > 0.01
    assert case["divergence"] < 1e-11
    (tmp_path / "advective-s20" / "solver").unlink()
    kept = tmp_path / "advective-s20" / "advective_wall.json"
    kept.write_text(json.dumps(json.loads(kept.read_text()) | {"version": 2}))
    with pytest.raises(horbc.InputError, match="newer horbc"):
        horbc.campaign(output=tmp_path, batches=3)


def test_thin_blades_ask_for_a_finer_grid(tmp_path):
    (tmp_path / "campaign.json").write_text(json.dumps(new_plan({"cases": [("advective", 18)]})))
    for shape, is_thin in (("blade:height=0.5,thickness=0.02", True), ("trapezoid30", False)):
        solved = horbc.coefficients(shape)
        horbc.save_coefficients(solved, tmp_path / "coefficients.json", force=True)
        with warnings.catch_warnings(record=True) as said:
            warnings.simplefilter("always")
            with pytest.raises(horbc.InputError, match="no statistics yet"):
                horbc.campaign(output=tmp_path, run=False)
        assert ["needs 240 cells across" in str(each.message) for each in said] == [True] * is_thin


def test_the_export_knows_its_range(command, tmp_path):
    words = ["export", "--target", "cans", "--model", "advective", "-o"]
    status, output, errors = command(*words, str(tmp_path / "inside"), "--s-plus", "29")
    assert (status, errors) == (0, "")
    assert "Wrote the advective wall" in output
    assert "model: advective" in (tmp_path / "inside" / "horbc_wall.f90").read_text()
    with pytest.warns(horbc.HorbcWarning, match="advective wall .* up to s. = 31"):
        horbc.export(target="fd", model="advective", s_plus=35, output=tmp_path / "beyond")


@pytest.fixture(scope="module")
def sawtooth():
    return horbc.coefficients("sawtooth")


@pytest.fixture(scope="module")
def solver(tmp_path_factory, require, sawtooth):
    require(shutil.which("gfortran"), "gfortran")
    folder = tmp_path_factory.mktemp("advective")
    build_solver(
        folder / "solver", advective_request(sawtooth, frozen_wall()), FLAT.cells, 8, FLAGS
    )
    return folder / "solver"


def advance(program, grid, flow, duration, bulk_velocity, courant=1.2):
    settings = {"viscosity": 1, "bulk_velocity": bulk_velocity, "courant": courant}
    settings |= {"duration": duration, "virtual": not grid.groove_cells}
    run_solver(
        program, program.parent, grid, flow, 8, settings | {"longest_step": duration / 60.001}
    )
    return read_checkpoint(program.parent / "running.checkpoint")


def flow_of(velocity):
    return Flow(np.zeros(3), velocity, 0 * velocity[1:, 0], velocity[:0, 0])


def solenoidal(potential):
    """The curl of two stream functions that lie on the faces, as (face, component, y, x)."""
    velocity = np.zeros((len(FACES), 3, *potential.shape[2:]))
    velocity[1:, :2] = np.diff(potential, axis=0) / np.diff(FACES)[:, None, None, None]
    for component, (axis, step) in enumerate(((2, FLAT.dx), (1, FLAT.dy))):
        velocity[:, 2] -= (
            potential[:, component] - np.roll(potential[:, component], 1, axis)
        ) / step
    return velocity


def amplitudes(flow):
    return flow.wall_states.reshape(-1, STATE_PLANES, 48, 16)[:, AMPLITUDES:RATES]


def energy(flow):
    """Of the fluid and the grooves, whose flows have unit inertia."""
    squares = (flow.velocity**2).mean(axis=(2, 3))
    fluid = (
        np.diff(FACES) @ squares[1:, :2].sum(axis=1) + centre_gaps(FACES)[1:-1] @ squares[1:-1, 2]
    )
    return fluid + (amplitudes(flow) ** 2).mean(axis=(2, 3)).sum()


def test_strong_noise_on_fluid_at_rest_decays(solver):
    noise = np.random.default_rng(0).normal(size=(len(FACES), 2, 48, 16))
    for axis in (0, 0, 2, 2, 2, 2):  # smoother noise lasts for longer
        noise += np.roll(noise, 1, axis)
    velocity = solenoidal(noise * np.sin(np.pi * FACES / FACES[-1])[:, None, None, None])
    flow = flow_of(velocity * 300 / velocity.std())  # eight wall units
    energies = [energy(flow)]
    for duration in (1e-4, 3e-4, 1e-3, 3e-3):
        flow = advance(solver, FLAT, flow, duration, 0)
        energies.append(energy(flow))
        assert amplitudes(flow).std() > 1
    assert (np.diff(energies) < 0).all()
    assert energies[-1] < energies[0] / 5


def wave_after(program, grid, s_plus):
    """What is left near the walls of an oblique wave of about two wall units, in laminar flow."""
    z = (FACES[1:] + FACES[:-1]) / 2
    velocity = np.zeros((len(FACES), 3, 48, 16))
    velocity[1:, 0] = s_plus**2 * (z * (1 - z / FACES[-1]) + 0.13)[:, None, None]
    bulk = np.diff(FACES) @ velocity[1:, 0, 0, 0] / FACES[-1]
    steady = advance(program, grid, flow_of(velocity).over_grooves(grid.groove_cells), 0.12, bulk)
    phase = np.exp(2j * np.pi * (np.arange(48)[:, None] / 48 + np.arange(16) / 16))
    profile = 0.4 * s_plus * np.sin(np.pi * FACES / FACES[-1]) ** 2
    wave = solenoidal(np.multiply.outer(profile, [0 * phase.real, 4 * phase.real]))
    disturbed = steady.velocity + flow_of(wave).over_grooves(grid.groove_cells).velocity
    start = Flow(steady.time_and_forces, disturbed, steady.pressure, steady.wall_states)
    end = advance(program, grid, start, 0.02, bulk).velocity[1 + grid.groove_cells :][: len(z)]
    near = abs(z - FACES[-1] / 2) > FACES[-1] / 2 - 0.4
    return (end[near] * phase).mean(axis=(2, 3))


def test_a_wave_follows_the_resolved_riblets(solver, sawtooth, tmp_path):
    twin = resolved_grid(FLAT, sawtooth, 1.0)
    build_solver(tmp_path / "solver", request_for(sawtooth, 1), twin.cells, 8, FLAGS)
    # On the mean flow the passive wall is 68% off. The twin's own grid is coarse here.
    for s_plus, limit in ((36, 0.3), (0.1, 0.06)):
        found, real = (
            wave_after(*each, s_plus) for each in ((solver, FLAT), (tmp_path / "solver", twin))
        )
        errors = np.linalg.norm(found - real, axis=0) / np.linalg.norm(real, axis=0)
        assert errors.max() < limit
    # The two walls differ by the riblet's hand. Ten flows hold about two thirds of that.
    differences = found[0, 1] + found[-1, 1], real[0, 1] + real[-1, 1]
    assert differences[0] == pytest.approx(differences[1], rel=0.5)
