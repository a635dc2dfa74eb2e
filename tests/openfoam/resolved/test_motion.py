"""Walls that move: the slip is relative to the wall, whose acceleration drives the grooves."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from horbc.validation.openfoam.case import NO_SLIP
from horbc.validation.openfoam.mesh import divided, lattice, make_mesh
from horbc_core.wall.passive import passive_wall
from tests.openfoam.resolved.flows import (
    INNER,
    OUTER,
    SPACING,
    VISCOSITY,
    annulus,
    column,
    fixed,
    poiseuille,
    run_simple,
)

OMEGA = 0.2
ABOUT_X = {"origin": (0, 0, 0), "axis": (1, 0, 0)}
SPIN = {"type": "rotatingWallVelocity", "omega": OMEGA} | ABOUT_X
AROUND = {"direction": {"type": "around"} | ABOUT_X}


def turn_frame(case, still):
    zone = {"cellZone": "all", "nonRotatingPatches": still, "omega": OMEGA} | ABOUT_X
    case.write("constant/MRFProperties", {"rotor": zone})


def turn_mesh(case, axis):
    motion = {"solidBodyMotionFunction": "rotatingMotion", "omega": OMEGA} | ABOUT_X
    solver = {"dynamicFvMesh": "dynamicMotionSolverFvMesh", "motionSolver": "solidBody"}
    case.write("constant/dynamicMeshDict", solver | motion | {"axis": axis})


def test_a_translating_wall(case, riblets, sawtooth):
    column(case, case.riblets(riblets) | {"motion": fixed((2, 3, 0))})
    run_simple(case, 150, consistent=True)
    lengths = SPACING * np.array([sawtooth.values["h1"], sawtooth.values["a1"], 0])
    expected = np.array([2, 3, 0]) / (1 + lengths)
    assert case.read("U", "lower", "value") == pytest.approx(expected, rel=1e-5)


def test_an_accelerating_wall_feels_a_body_force(case, riblets, sawtooth):
    ramp = {"type": "uniformFixedValue", "uniformValue": "table ((0 (0 0 0)) (10 (-10 0 0)))"}
    column(case, case.riblets(riblets) | {"motion": ramp}, upper={"type": "slip"})
    case.set_time(0.1, 100)
    case.set_solvers(1e-10)
    case.run("icoFoam")
    slip, flux = poiseuille(sawtooth, 1, 1 / VISCOSITY)
    assert case.read("U", "lower", "value")[0] + 10 == pytest.approx(slip, rel=1e-3)
    assert case.read("U", "lower", "grooveFlux")[0] == pytest.approx(flux, rel=1e-3)


@pytest.mark.parametrize("drive", ["sliding", "MRF", "MRFnoSlip", "mesh"])
def test_taylor_couette_flow_over_a_turning_cylinder(case, riblets, sawtooth, drive):
    annulus(case, (1, 5, 12))
    motion = {"sliding": {"motion": SPIN}, "MRFnoSlip": {"motion": {"type": "MRFnoSlip"}}}
    # Small riblets, since the wall leaves out terms in their size over the radius.
    spacing = INNER / 100
    wall = case.riblets(riblets) | {"spacing": spacing} | AROUND | motion.get(drive, {})
    case.set_flow((0, 0, 0), {"lower": wall, "upper": NO_SLIP})
    if drive.startswith("MRF"):
        turn_frame(case, ["upper"] if drive == "MRF" else ["upper", "lower"])
    if drive == "mesh":
        turn_mesh(case, (1, 0, 0))
        case.set_time(0.02, 100)
        case.set_solvers(1e-9, correctPhi="no")
        log = case.run("pimpleFoam")
    else:
        log = run_simple(case, 250, consistent=True)

    # u = B (1/r - r/OUTER²), whose shear is 2B/r².
    length = spacing * sawtooth.values["h1"]
    shear = OMEGA * INNER / (length + INNER / 2 * (1 - (INNER / OUTER) ** 2))
    slip = np.linalg.norm(case.read("U", "lower", "relativeValue"), axis=1)
    assert slip == pytest.approx(length * shear, rel=0.025)
    speed = np.linalg.norm(case.read("U", "lower", "value"), axis=1)
    assert speed == pytest.approx(OMEGA * INNER * np.cos(0.06) - slip, rel=1e-3)
    assert "Warning from the riblet wall" not in log


@pytest.mark.parametrize("drive", ["sliding", "MRF"])
def test_grooves_on_a_disc_are_still_in_a_rigidly_turning_fluid(case, riblets, sawtooth, drive):
    """The pressure pushes their fluid inwards as hard as it is flung out."""
    annulus(case, (3, 3, 10), length=0.5, upstream="wall", downstream="symmetryPlane")
    wall = case.riblets(riblets) | AROUND | {"motion": SPIN}
    if drive == "MRF":
        turn_frame(case, ["upstream"])
        wall["motion"] = {"type": "MRFnoSlip"}
    case.set_flow((0, 0, 0), {"upstream": wall, "lower": SPIN, "upper": SPIN})
    run_simple(case, 200, consistent=True)
    radial = np.linalg.norm(case.read("U", "upstream", "grooveFlux"), axis=1)
    conductance = np.linalg.inv(passive_wall(sawtooth, 3).resistance[0])[3, 3]
    unbalanced = SPACING**3 * conductance * OMEGA**2 * INNER / VISCOSITY
    assert np.median(radial) < 0.25 * unbalanced


def test_riblets_turn_with_the_mesh_across_a_restart(case, riblets):
    sides = dict.fromkeys(("upstream", "downstream", "left", "right", "upper"), "wall")
    make_mesh(case, lattice(divided(1, 3), divided(1, 3), divided(1, 3)), **sides)
    moving = {"type": "movingWallVelocity", "value": "uniform (0 0 0)"}
    case.set_flow((0, 0, 0), dict.fromkeys(sides, moving) | {"lower": case.riblets(riblets)})
    turn_mesh(case, (0, 0.6, 0.8))
    case.set_time(0.05, 4, writes=2)
    case.set_solvers(1e-12, correctPhi="yes")
    case.append("system/controlDict", {"startFrom": "latestTime"})
    expected = Rotation.from_rotvec(0.2 * OMEGA * np.array([0, 0.6, 0.8])).apply([1, 0, 0])
    for _ in ("whole", "second half"):
        case.run("pimpleFoam")
        assert np.abs(case.read("U", "lower", "direction") - expected).max() < 1e-9
        case.clear_results(keep=2)


def test_transpiration_that_an_mrf_zone_drops_is_flagged(case, riblets):
    annulus(case, (1, 5, 4), left="wall", right="wall")
    walls = dict.fromkeys(("left", "right", "upper"), NO_SLIP)
    case.set_flow((0, 0, 0), walls | {"lower": case.riblets(riblets) | AROUND})
    turn_frame(case, ["upper"])
    assert "nonRotatingPatches" in run_simple(case, 5)
