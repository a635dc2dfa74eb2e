"""The generated modules, compiled and run in the stand-in for CaNS."""

import shutil
from pathlib import Path

import numpy as np
import pytest

import horbc
from horbc.validation import mpi
from horbc.validation.cans.checks import NOISE, SETTINGS
from horbc.validation.cans.host import StandIn
from horbc.validation.exports import request_for
from horbc.validation.hosts import HostError

# Written after three steps from NOISE, with sawtooth riblets at order 3 on the upper wall.
FROZEN = Path(__file__).parent / "walls-v1"
RESTART = SETTINGS | {"restart": True}


@pytest.fixture(scope="module", autouse=True)
def compiler(require):
    require(mpi.has_fortran_mpi(), "MPI for Fortran")


@pytest.fixture(scope="module")
def upper_wall():
    return request_for(horbc.coefficients("sawtooth"), walls="upper")


@pytest.fixture(scope="module")
def host(upper_wall, tmp_path_factory):
    return StandIn(upper_wall, tmp_path_factory.mktemp("cans") / "double")


@pytest.fixture(scope="module")
def unbroken(host):
    host.start_from(NOISE)
    return host.run(SETTINGS)


@pytest.fixture
def saved(host, unbroken):
    """The walls' file of a checkpoint that is ready for a restart."""
    shutil.copytree(FROZEN, host.folder, dirs_exist_ok=True)
    return host.folder / "fld_riblets.bin"


def test_the_quick_validation_passes():
    result = horbc.validate_target(target="cans", quick=True)
    assert len(result.checks) == 8
    assert [check for check in result.checks if not check.passed] == []


def test_a_version_1_checkpoint_goes_on_as_it_did_when_written(host, saved):
    """new_walls, left in the input from an earlier restart, must not discard the state."""
    # At half the step, since that version's stabiliser made the whole one inaccurate.
    found = host.run(RESTART | {"dt": SETTINGS["dt"] / 2}, new_walls=True)
    assert found == pytest.approx(np.load(f"{FROZEN}-resumed.npy"), abs=1e-5)
    assert "Warning: ./fld" not in host.output


def test_a_restart_without_the_walls_state_must_be_asked_for(host, unbroken, saved):
    saved.unlink()
    with pytest.raises(HostError, match=r"is missing.*new_walls = T"):
        host.run(RESTART)
    assert abs(host.run(RESTART, new_walls=True) - unbroken).max() > 0.1
    assert "start from rest" in host.output


@pytest.mark.parametrize(
    ("place", "value", "cause"),
    [
        (0, np.int32(0), "not a checkpoint"),
        (16, np.int32(2), "newer horbc"),
        (28, np.int32(1), "other walls"),
        (36, np.int32(4), "another step"),
        (48 + 8 * 42, np.float64(1), "another shape"),
        (10**4, np.int32(0), "cut short or too long"),
    ],
)
def test_a_foreign_checkpoint_is_refused(host, saved, place, value, cause):
    data = saved.read_bytes()
    saved.write_bytes(data[:place] + value.tobytes() + data[place + value.nbytes :])
    with pytest.raises(HostError, match=cause):
        host.run(RESTART)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"cbcpre": ("N", "N")}, "periodic"),
        ({"bcvel(1,3,1)": 1.0}, "upper boundary in z has riblets"),
        ({"is_boussinesq_buoyancy": True, "gacc": (1.0,)}, "buoyancy"),
        ({"is_forced": (True,), "l": (3.0, 2.0, 0.1)}, "--spacing"),
    ],
)
def test_a_case_that_the_wall_cannot_serve_is_refused(host, changes, cause):
    host.start_from(NOISE)
    with pytest.raises(HostError, match=cause):
        host.run(SETTINGS | changes)


def test_riblets_can_be_switched_off(host, unbroken):
    host.start_from(NOISE)
    assert abs(unbroken[2, :, :, -1]).max() > 1e-3
    assert not host.run(SETTINGS, riblets=False)[2, :, :, -1].any()
    assert not list(host.folder.glob("*riblets*"))
    with pytest.raises(HostError, match="riblet_s"):
        host.run(SETTINGS, riblet_s=False)


def test_a_single_precision_host_agrees_and_edits_by_hand_are_checked(
    upper_wall, unbroken, tmp_path
):
    single = StandIn(upper_wall, tmp_path / "single", digits=6)
    single.start_from(NOISE)
    assert single.run(SETTINGS) == pytest.approx(unbroken, abs=1e-4)
    for name, old, new, cause in [
        ("main.f90", "call updatep()", "call updatep(); call bounduvw(.true.)", "reset the ghost"),
        ("main.f90", "call horbc_project", "!", "missing or out of order"),
        ("solver.f90", "if(.not.horbc_solved", "!", "solver.f90 lacks its calls"),
    ]:
        path = single.folder / "src" / name
        good = path.read_text()
        path.write_text(good.replace(old, new))
        single.build(*dict.fromkeys([name, "main.f90"]))
        path.write_text(good)
        single.start_from(NOISE)
        with pytest.raises(HostError, match=cause):
            single.run(SETTINGS)
