"""The fd export, compiled and run."""

import json
import shutil
import subprocess
from dataclasses import replace

import numpy as np
import pytest

import horbc
from horbc.adapters.fd import export as fd
from horbc.validation import exports, mpi
from horbc.validation.fd import noise as fd_noise
from horbc.validation.fd import wave as fd_wave
from horbc.validation.fd.host import STRICT, Case, Probe, compile_fortran, namelist, write_export
from horbc.validation.fd.momentum import momentum_check
from horbc.validation.fd.pencils import pencil_checks
from horbc.validation.hosts import HostError, run, scratch_folder

DEEP, SHALLOW = "rectangle:height=3,width=0.02", "sawtooth:height=0.01"


@pytest.fixture(scope="module", autouse=True)
def compiler(require):
    require(shutil.which("gfortran") and shutil.which("make"), "gfortran with make")


def request_for(shape, order=3, spacing=1.0, **options):
    return exports.request_for(horbc.coefficients(shape), order, spacing, **options)


def failures(checks):
    return [check for check in checks if not check.passed]


@pytest.fixture(scope="module")
def sawtooth(tmp_path_factory):
    return Probe(request_for("sawtooth"), tmp_path_factory.mktemp("sawtooth"))


@pytest.fixture(scope="module")
def trapezoid(tmp_path_factory):
    return Probe(request_for("trapezoid30"), tmp_path_factory.mktemp("trapezoid"))


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    """Built and run as its README says, with warnings as errors."""
    folder = tmp_path_factory.mktemp("example") / "wall"
    horbc.export("trapezoid30", target="fd", output=folder, spacing="50um", axes="zxy")
    run(["make", "-C", "example", f"FFLAGS=-std=f2008 -O2 {' '.join(STRICT)}"], folder)
    return folder / "example"


def run_example(folder, **changes):
    """Later lines of a namelist override earlier ones."""
    text = (folder / "channel.nml").read_text().removesuffix("/\n")
    name = f"{changes['output']}.nml"
    (folder / name).write_text(text + namelist(changes).removeprefix("&settings\n"))
    return subprocess.run(["./channel", name], cwd=folder, capture_output=True, text=True)


def test_the_quick_validation_passes(require):
    require(mpi.has_fortran_mpi(), "MPI")
    result = horbc.validate_target(target="fd", quick=True)
    assert len(result.checks) >= 14
    assert any("MPI ranks" in check.name for check in result.checks)
    assert not failures(result.checks)


@pytest.mark.parametrize("shape, order", [("sawtooth", 1), ("sawtooth", 2), ("stripes", 3)])
def test_other_walls_converge_damp_noise_and_split(tmp_path, shape, order):
    request = request_for(shape, order)
    probe = Probe(request, tmp_path)
    assert momentum_check(probe, request.wall).passed
    assert not failures(fd_wave.space_checks(probe, request.wall, None, 8))
    assert not failures(fd_noise.noise_checks(probe, order, quick=True))
    with scratch_folder() as folder:
        assert not failures(pencil_checks(request, folder))


@pytest.mark.parametrize("shape", [DEEP, SHALLOW])
def test_extreme_grooves_damp_noise_at_long_steps(tmp_path, shape):
    """Deep grooves feel the rotational pressure update most, and shallow ones are the stiffest."""
    probe = Probe(request_for(shape), tmp_path)
    noise = np.random.default_rng(4).standard_normal((3, 6, 6, 12))
    for case in fd_noise.cases(quick=False):
        if case.dt == 1e-2 and case.diffusion == 2 and case.stretching > 2:
            assert fd_noise.late_growth(probe.run(case, noise)) < 1, case


def test_the_wave_tells_a_wall_from_its_mirror_image_and_from_order_2(sawtooth):
    for other in (request_for("sawtooth").wall.mirrored(), request_for("sawtooth", 2).wall):
        assert failures(fd_wave.space_checks(sawtooth, other, None, 8))


def test_laminar_flow_feels_the_force_inside_the_grooves(sawtooth):
    values = horbc.coefficients("sawtooth").values
    outcome = sawtooth.run(Case((1, 1, 16), (4.0, 4.0, 2.0), 0.01, 1200, 1.0, force=(2.0, 3.0)))
    slip = outcome.velocity[:2, 0, 0, :2].mean(axis=-1)
    expected = [2 * (values["h1"] - values["h2_px"]), 3 * (values["a1"] - values["b2"])]
    assert slip == pytest.approx(expected, rel=1e-7)
    depth = horbc.coefficients("sawtooth").groove_area
    assert outcome.wall_force[-1] == pytest.approx(np.array([2, 3]) * (2 + 2 * depth), rel=1e-7)
    above_crests = outcome.velocity[0, 0, 0, 1:-1] @ np.diff(outcome.faces)
    in_grooves = 2 * 2 * (values["g3_pxx"] - values["h2_px"])
    assert outcome.flow_rate[-1, 0] - above_crests == pytest.approx(in_grooves, rel=1e-7)


def test_units_do_not_matter(sawtooth, tmp_path):
    spacing, viscosity = 5e-5, 1.5e-5
    speed, time = viscosity / spacing, spacing**2 / viscosity
    case = Case((6, 5, 8), (2.0, 1.0, 2.0), 3e-3, 20, 1.5, advection=True, force=(3.0, 1.0))
    in_metres = replace(
        case,
        box=tuple(spacing * length for length in case.box),
        dt=case.dt * time,
        viscosity=viscosity,
        force=tuple(force * speed / time for force in case.force),
    )
    start = np.random.default_rng(1).standard_normal((3, *case.cells))
    probe = Probe(request_for("sawtooth", spacing=spacing), tmp_path, ["-O0", "-fcheck=bounds"])
    found = probe.run(in_metres, speed * start).velocity / speed
    assert found == pytest.approx(sawtooth.run(case, start).velocity, abs=1e-11)


def test_noise_decays_on_random_grids(sawtooth):
    random = np.random.default_rng(11)
    for case in random.choice(list(fd_noise.cases(quick=False)), 20):
        dx, dy = 10 ** random.uniform(-1, 0.6, 2)
        box = (6 * dx, 6 * dy, case.box[2])
        case = replace(case, box=box, dt=10 ** random.uniform(-5, -2), diffusion=2)
        outcome = sawtooth.run(case, random.standard_normal((3, *case.cells)))
        assert fd_noise.late_growth(outcome) < 1, case


def test_only_the_order_of_the_axes_along_the_wall_changes_the_code():
    def code(axes):
        lines = fd.files(request_for("sawtooth", axes=axes))["horbc_wall.f90"].splitlines()
        return [line for line in lines if not line.startswith("!")]

    assert code("xyz") == code("xzy") == code("yzx") != code("zxy")
    assert code("zxy") == code("yxz") == code("zyx")


@pytest.mark.parametrize(
    "calls, message",
    [
        ("call w%fill(a, a, a)", "call init first"),
        ("call w%init(horbc_upper, [2, 2], one, one, 1d0)", "no wall in this export"),
        ("call w%init(horbc_lower, [2, 2], one, -one, 1d0)", "must be positive"),
        ("INIT; call w%fill(a, a, a)", "wrong size"),
        ("INIT; call w%finish(a, a, a, a)", "call begin before finish"),
        ("INIT; call w%factors(0d0, one, a)", "positive length"),
        ("INIT; one = w%wall_force(one)", "call fill before wall_force"),
        ("INIT; call w%restore(state)", "not a state of this"),
    ],
)
def test_misuse_stops_with_its_cause(tmp_path, calls, message):
    write_export(request_for("triangle90", walls="lower"), tmp_path)
    (tmp_path / "misuse.f90").write_text(
        "use horbc_wall\ntype(riblet_wall) :: w\n"
        "double precision :: a(2, 2) = 0, one(2) = 1, state(2, 2, horbc_state_planes) = 0\n"
        + calls.replace("INIT", "call w%init(horbc_lower, [2, 2], one, one, 1d0)")
        + "\nend\n"
    )
    compile_fortran(tmp_path, ["horbc_wall.f90", "misuse.f90", "-o", "misuse"])
    with pytest.raises(HostError, match=message):
        run(["./misuse"], tmp_path)


def test_the_header_is_cpp_too(example, require):
    require(shutil.which("g++"), "g++")
    flags = ["-std=c++11", "-fsyntax-only", "-x", "c++", *STRICT]
    assert run(["g++", *flags, "horbc_wall.h"], example.parent) == ""


def test_the_example_runs_as_it_stands(example):
    result = json.loads((example / "result.json").read_text())
    assert result["steps"] == 300
    assert result["bulk_velocity"] == pytest.approx(16.5, rel=1e-3)
    assert 0.5 < result["wall_force"] < 2
    assert result["divergence"] * 50e-6 < 1e-12


def test_a_restarted_run_is_an_unbroken_one(example):
    run_example(example, output="whole", steps=20)
    run_example(example, output="half", steps=10)
    run_example(example, output="rest", steps=10, restart="half.checkpoint")
    assert (example / "rest.checkpoint").read_bytes() == (example / "whole.checkpoint").read_bytes()


def test_the_example_refuses_bad_checkpoints_and_settings(example):
    good = (example / "result.checkpoint").read_bytes()
    (example / "cut").write_bytes(good[:-100])
    (example / "newer").write_bytes(good[:13] + (2).to_bytes(4, "little") + good[17:])
    for changes, message in [
        ({"restart": "cut"}, "cut short"),
        ({"restart": "newer"}, "newer horbc"),
        ({"restart": "Makefile"}, "not a checkpoint"),
        ({"restart": "result.checkpoint", "riblets": False}, "other walls"),
        ({"restart": "result.checkpoint", "cells": (8, 8, 8)}, "other numbers of cells"),
        ({"viscosity": 0}, "must be positive"),
        ({"viscosty": 1}, "viscosty"),
        ({"courant": 30}, "blown up"),
        ({"output": "result"}, "exists"),
    ]:
        result = run_example(example, **{"output": "refused", **changes})
        assert (result.returncode, message in result.stderr) == (2, True), result.stderr
    assert not (example / "refused.checkpoint").exists()
    assert (example / "result.checkpoint").read_bytes() == good


def roller_case(across, dt, duration):
    """At s+ = 29, on the campaign's cells of 13.5 by 1.8 wall units."""
    box = (12 * 13.5 / 29, across * 1.8 / 29, 1.0)
    wave = (2 * np.pi / box[0], 2 * np.pi / box[1], 0.25 * 29**2)
    lid = (0.0, 0.0, 100.0, 0.0, 0.0, 0.0)
    steps = round(duration / dt)
    return Case((12, across, 16), box, dt, steps, 0.9, riblets=(True, False), wave=wave, lid=lid)


def test_a_roller_is_right_at_a_turbulent_step_on_a_fine_spanwise_grid(trapezoid):
    dt = 0.68 / 29**2
    long, short = (trapezoid.run(roller_case(48, step, 100 * dt)) for step in (dt, dt / 3))
    found, expected = long.velocity[2, ..., 0], short.velocity[2, ..., 0]
    assert abs(found - expected).max() < 0.01 * abs(expected).max()


def test_steps_that_would_feed_the_rollers_are_warned_of(trapezoid):
    def warnings(dt, lid):
        case = replace(roller_case(48, dt, 0.6), cells=(12, 2, 16), force=(2 * 29.0**2, 0.0))
        box, wave = (case.box[0], 2 / 29, 1.0), (case.wave[0], 0.0, case.wave[2])
        trapezoid.run(replace(case, box=box, wave=wave, diffusion=2, lid=(0, 0, lid, 0, 0, 0)))
        return run(["./probe"], trapezoid.folder).splitlines()

    (warning,) = warnings(1e-3, lid=100)
    assert "overstates the drag" in warning
    assert not warnings(float(warning.split()[-1]) * 15 / 8, lid=100)
    assert not warnings(1e-3, lid=0), "a calm flow has no rollers"
