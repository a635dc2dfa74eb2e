"""The riblets' direction and spacing along the wall."""

import numpy as np
import pytest

import horbc
from horbc.validation.exports import request_for
from horbc.validation.openfoam.case import NO_SLIP
from horbc.validation.openfoam.mesh import divided, lattice, make_mesh
from tests.openfoam.resolved.flows import SPACING, VISCOSITY, annulus, column, fixed, run_simple

LID = fixed((1, 0, 0))


def test_riblets_wrap_round_a_nose_as_if_laid_about_its_axis(case):
    """The direction is normal to the middle face, and its projection turns round there."""
    annulus(case, (1, 5, 4))
    wall = case.riblets(request_for(horbc.coefficients("triangle60"), 3, SPACING), (0, 0, 1))
    about_x = {"origin": (0, 0, 0), "axis": (1, 0, 0)}
    lid = {"type": "rotatingWallVelocity", "omega": 1} | about_x
    swirl = np.random.default_rng(0).standard_normal((20, 3))
    found = []
    for direction in ((0, 0, 1), {"type": "around"} | about_x):
        case.set_flow(swirl, {"lower": wall | {"direction": direction}, "upper": lid})
        case.set_time(0.02, 10)
        case.set_solvers(1e-11)
        case.run("icoFoam")
        found.append(case.read("U", "lower", "value"))
    assert np.abs(found[0] - found[1]).max() < 1e-5 * np.abs(found[1]).max()


def test_riblets_follow_the_wall_shear_of_a_smooth_run(case, riblets, sawtooth):
    lid = fixed((0.6, -0.8, 0))
    column(case, NO_SLIP, upper=lid)
    run_simple(case, 100, consistent=True)
    case.run("simpleFoam", "-postProcess", "-func", "wallShearStress", "-latestTime")
    (case.folder / "100/wallShearStress").rename(case.folder / "0/wallShearStress")
    wall = case.riblets(riblets) | {"direction": {"type": "wallShear"}}
    case.set_flow((0, 0, 0), {"lower": wall, "upper": lid})
    run_simple(case, 100, consistent=True)
    length = SPACING * sawtooth.values["h1"]
    along = np.array([0.6, -0.8, 0])
    assert case.read("U", "lower", "direction") == pytest.approx(along)
    assert case.read("U", "lower", "value") == pytest.approx(along * length / (1 + length), 1e-4)


@pytest.mark.parametrize("spacing", ["250 [mm]", "[cm] 25", "uniform 0.25 [0 1 0 0 0 0 0]"])
def test_a_spacing_with_a_unit(case, riblets, sawtooth, spacing):
    column(case, case.riblets(riblets) | {"spacing": spacing}, cells=2, upper=LID)
    case.append("system/controlDict", {"startFrom": "latestTime"})
    run_simple(case, 40, consistent=True)
    run_simple(case, 80, consistent=True)
    length = SPACING * sawtooth.values["h1"]
    assert case.read("U", "lower", "value")[0] == pytest.approx(length / (1 + length), rel=1e-4)


RULE = {"origin": (0, 0, 0), "table": ((100, 0.1), (300, 0.3))}


@pytest.mark.parametrize(
    "spacing",
    [
        {"type": "along", "axis": (0, 2, 0)} | RULE,
        {"type": "radial", "axis": (1, 0, 0)} | RULE,
        {"type": "field", "field": "nut"},
        "nonuniform List<scalar> 4(0.1 0.15 0.25 0.3)",
    ],
)
def test_a_spacing_that_varies_gives_each_face_its_own_slip(case, sawtooth, spacing):
    make_mesh(case, lattice(divided(1, 1), divided(400, 4), divided(1, 2)))
    wall = case.riblets(request_for(sawtooth, 1)) | {"spacing": spacing}
    case.set_flow((0, 0, 0), {"lower": wall, "upper": LID})
    stored = {"type": "calculated", "value": "nonuniform List<scalar> 4(0.1 0.15 0.25 0.3)"}
    case.set_field("nut", 0, {"lower": stored, "upper": stored})
    run_simple(case, 80, consistent=True)
    length = np.array([0.1, 0.15, 0.25, 0.3]) * sawtooth.values["h1"]
    assert case.read("U", "lower", "value")[:, 0] == pytest.approx(length / (1 + length), rel=1e-3)
    stress = case.read("U", "lower", "wallStress")[:, 0]
    assert stress == pytest.approx(VISCOSITY / (1 + length), rel=1e-3)
