"""What release 0.1.0 stored opens whole, and a run goes on from it as it did in that release.

v1/ holds the files, and v1/resumed/ what the release gave when it went on. See runs.py.
v2/ has the formats that have changed since.
"""

import importlib.util
import json
import shutil

import numpy as np
import pytest

import horbc
from horbc.validation.openfoam.host import built_library, is_installed
from tests.formats import runs

FROZEN = runs.HERE / "v1"
# Where the shape is solved anew, its coefficients may move within their tolerance of 1e-6.
SOLVED_AGAIN = 2e-5


def assert_holds(found, released, tolerance, where=""):
    """Keys may have been added. Numbers count against the largest in their list."""
    if isinstance(released, dict):
        assert released.keys() <= found.keys(), where
        for key, each in released.items():
            assert_holds(found[key], each, tolerance, f"{where}/{key}")
    elif isinstance(released, list) and not all(isinstance(each, float) for each in released):
        assert len(found) == len(released), where
        for index, each in enumerate(released):
            assert_holds(found[index], each, tolerance, f"{where}/{index}")
    elif isinstance(released, list | float):
        size = np.max(np.abs(released), initial=0.05)
        assert found == pytest.approx(released, rel=0, abs=tolerance * size), where
    else:
        assert found == released, where


@pytest.fixture
def resume(tmp_path):
    """Goes on from a fixture, and gives what comes out today and what did in the release."""

    def go_on(name, frozen=FROZEN, **options):
        found = getattr(runs, f"resume_{name}")(*runs.thaw(frozen, name, tmp_path), **options)
        released = (frozen / "resumed" / f"{name}.json").read_text()
        return json.loads(json.dumps(found)), json.loads(released)

    return go_on


def test_coefficient_files(resume):
    found, released = resume("coefficients")
    assert_holds(found, released, SOLVED_AGAIN)
    for name, each in released.items():
        del each["read"]["wall"]
        assert_holds(found[name]["read"], each["read"], 1e-12, name)


@pytest.mark.parametrize("name", ["table", "curved", "stripes"])
def test_saving_a_coefficient_file_again_loses_nothing(name, tmp_path):
    path = FROZEN / "coefficients" / f"{name}.json"
    released = json.loads(path.read_text())
    horbc.save_coefficients(horbc.coefficients(path, order=released["order"]), tmp_path / "again")
    del released["version"], released["made_by"]
    assert_holds(json.loads((tmp_path / "again").read_text()), released, 1e-12)


def test_an_export_manifest_tells_untouched_files_from_edited_ones(resume):
    found, released = resume("export")
    assert found == released == ["channel.py"]


def test_a_sweep(resume):
    with pytest.warns(horbc.HorbcWarning, match="1 of 4 shapes"):
        found, released = resume("sweep")
    assert_holds(found["read"], released["read"], 0)
    assert_holds(found, released, SOLVED_AGAIN)


@pytest.mark.parametrize("version", ["v1", "v2"])
def test_an_openfoam_case_runs_from_its_entries_and_from_its_state(resume, require, version):
    require(is_installed(), "OpenFOAM")
    assert_holds(*resume("openfoam", runs.HERE / version, library=built_library()), 1e-7)


def test_an_openfoam_case_is_wired_again_and_keeps_its_state(tmp_path):
    from foamlib import FoamFieldFile

    case, _ = runs.thaw(FROZEN, "openfoam", tmp_path)
    runs.edit(case / "system/controlDict", startFrom="latestTime")
    before = FoamFieldFile(case / "0.2/U").as_dict()["boundaryField"]
    walls = {"patches": ["lowerWall", "upperWall"], "direction": (1, 0.3, 0), "upper": "mirrored"}
    horbc.wire_openfoam_case("sawtooth", case=case, spacing=1.5, **walls)
    after = FoamFieldFile(case / "0.2/U").as_dict()["boundaryField"]
    for patch in walls["patches"]:
        for name in ("slip", "slip0", "grooveFlux", "grooveFlux0", "gradP0", "value"):
            np.testing.assert_array_equal(after[patch][name], before[patch][name])


def test_spectral_stamps_and_states(resume):
    assert_holds(*resume("spectral"), SOLVED_AGAIN)


def test_a_dedalus_checkpoint(resume, require):
    require(importlib.util.find_spec("dedalus"), "Dedalus")
    assert_holds(*resume("dedalus"), SOLVED_AGAIN)


@pytest.mark.parametrize("name", ["fd_state", "fd_checkpoint"])
def test_fd_states(name, resume, require):
    require(shutil.which("gfortran"), "gfortran")
    assert_holds(*resume(name), SOLVED_AGAIN)


@pytest.mark.parametrize("version", ["v1", "v2"])
def test_a_campaign_and_its_summary(resume, require, version):
    require(shutil.which("gfortran"), "gfortran")
    found, released = resume("campaign", runs.HERE / version)
    assert_holds(found["summary"], released["summary"], 0)
    # A summary's figures are rounded, so the last digit may flip.
    assert_holds(found, released, 2e-3)
