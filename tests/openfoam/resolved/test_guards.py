"""Entries and cases that the wall refuses, or warns of, by their true cause."""

import pytest

from horbc.validation.hosts import HostError
from horbc.validation.openfoam.mesh import divided, lattice, make_mesh
from tests.openfoam.resolved.flows import OPEN, VISCOSITY, column, fixed, run_simple

BANNER = "Warning from the riblet wall lower"
ALONG = {"type": "along", "axis": (1, 0, 0), "origin": (0, 0, 0)}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"spacing": None}, "spacing"),
        ({"direction": None}, "direction"),
        ({"order": None}, "order"),
        ({"#include": None}, "coefficients"),
        ({"spacing": 0}, "spacing is 0"),
        ({"spacing": "uniform -1"}, "spacing is -1"),
        ({"spacing": "1 [s]"}, r"spacing has the unit \[s\]"),
        ({"spacing": 50}, "spacing is 50, .* cannot fit"),
        ({"spacing": ALONG | {"table": ((1, 0.1), (0, 0.2))}}, "rising distances"),
        ({"direction": (0, 0, -2)}, r"direction .* is normal to the wall lower"),
        ({"direction": (0, 0, 0)}, "direction must not be zero"),
        ({"direction": {"type": "about"}}, "direction has the type about"),
        ({"direction": {"type": "wallShear"}}, "needs the volVectorField 0/wallShearStress"),
        ({"bodyForce": "(1 0 0) [mm]"}, r"bodyForce is followed by \[mm\]"),
        ({"motion": {"type": "slip"}}, "motion has the type slip"),
        ({"order": 4}, "order is 4"),
        ({"tolerance": 0}, "tolerance is 0"),
        ({"version": 3}, "version is 3"),
        ({"coefficients": {"version": 2}}, "version is 2"),
        ({"coefficients": {"order3": {"inertia": "((1))"}}}, "inertia must have 4 rows"),
    ],
)
def test_a_bad_entry_is_named(case, riblets, change, message):
    column(case, {k: v for k, v in (case.riblets(riblets) | change).items() if v is not None})
    case.set_solvers(1e-6)
    with pytest.raises(HostError, match=rf"FOAM FATAL IO ERROR: *\n[^\n]*{message}"):
        case.run("icoFoam")


def test_a_varying_spacing_is_refused_where_the_grooves_carry_flow(case, riblets):
    make_mesh(case, lattice(divided(1, 2), divided(1, 1), divided(1, 2)), upper="symmetryPlane")
    spacing = ALONG | {"table": ((0, 0.1), (1, 0.2))}
    case.set_flow((0, 0, 0), {"lower": case.riblets(riblets) | {"spacing": spacing}})
    with pytest.raises(HostError, match=r"spacing varies .* Use order 1"):
        run_simple(case, 1)


def test_oblique_riblets_are_refused_in_an_empty_case(case, riblets):
    column(case, case.riblets(riblets, (0, 1, 0)), left="empty", right="empty")
    run_simple(case, 1)
    column(case, case.riblets(riblets, (1, 0.1, 0)), left="empty", right="empty")
    with pytest.raises(HostError, match="oblique to the plane of this 2D case"):
        run_simple(case, 1)


def set_stresses(case, kind, **model):
    settings = model | {"turbulence": "on"}
    case.write("constant/turbulenceProperties", {"simulationType": kind, kind: settings})


@pytest.mark.parametrize(
    ("kind", "model", "speed", "modelled"),
    [
        ("RAS", "SpalartAllmaras", 1, True),
        ("LES", "SpalartAllmarasDDES", 1, True),
        ("LES", "WALE", 1000, True),
        ("LES", "WALE", 1, False),
    ],
)
def test_modelled_turbulence_is_flagged_at_both_ends_of_the_log(
    case, riblets, kind, model, speed, modelled
):
    column(case, case.riblets(riblets), upper={"type": "slip"})
    case.append("0/U", {"internalField": f"uniform ({speed} 0 0)"})
    function = {"type": "nutUSpaldingWallFunction", "value": "uniform 0"}
    case.set_field("nut", 0, {"lower": function, "upper": OPEN})
    case.set_field("nuTilda", 0.1, {"lower": fixed(0), "upper": OPEN})
    set_stresses(case, kind, **{f"{kind}Model": model, "delta": "cubeRootVol"})
    case.set_time(1e-4, 3)
    case.set_solvers(1e-6)
    case.append("system/fvSchemes", {"wallDist": {"method": "meshWave"}})
    solver = {"solver": "PBiCGStab", "preconditioner": "DILU"}
    case.append("system/fvSolution", {"solvers": {'"nuTilda.*"': solver}})
    steps = case.run("pimpleFoam").split("\nTime = ")[1:]
    assert [BANNER in step for step in steps] == [modelled, False, modelled]
    note = case.folder / "postProcessing/ribletWall/lower/0/warnings.txt"
    assert (note.exists() and "turbulentRibletWall" in note.read_text()) == modelled


def test_riblets_beyond_the_reliable_size_are_flagged(case, riblets):
    limit = {"coefficients": {"order3": {"reliableSPlus": 10}}}
    for speed, flagged in ((100, False), (2000, True)):
        column(case, case.riblets(riblets) | limit, upper=fixed((speed, 0, 0)))
        assert ("mean s+ is above 10" in run_simple(case, 50, consistent=True)) == flagged


def test_a_shear_thinning_fluid_gives_its_own_stress_and_a_warning(case, riblets):
    column(case, case.riblets(riblets), cells=16, upper={"type": "slip"})
    law = {"k": 0.2, "n": 0.7, "nuMin": 1e-3, "nuMax": VISCOSITY}
    fluid = {"transportModel": "powerLaw", "powerLawCoeffs": law}
    case.append("constant/transportProperties", fluid)
    case.set_force((1, 0, 0))
    case.set_time(0.5, 150)
    case.set_solvers(1e-9)
    assert "not Newtonian (powerLaw)" in case.run("pimpleFoam")
    depth = riblets.wall.spacing * riblets.coefficients.groove_area
    assert case.read("U", "lower", "wallStress")[0] == pytest.approx(1 + depth, rel=1e-3)


def test_a_viscoelastic_fluid_is_refused(case, riblets):
    column(case, case.riblets(riblets))
    set_stresses(case, "laminar", laminarModel="Maxwell", MaxwellCoeffs={"nuM": 1, "lambda": 1})
    boundary = {"cyclic": {"type": "cyclic"}, "lower": OPEN, "upper": OPEN}
    field = {"dimensions": "[0 2 -2 0 0 0 0]", "internalField": "uniform (0 0 0 0 0 0)"}
    case.write("0/sigma", field | {"boundaryField": boundary}, "volSymmTensorField")
    with pytest.raises(HostError, match="cannot take the viscoelastic model Maxwell"):
        case.run("pimpleFoam")


@pytest.mark.parametrize("option", ["-dry-run", "-dry-run-write", "-postProcess"])
def test_only_a_real_run_writes_the_time_series(case, riblets, option):
    ends = dict.fromkeys(("upstream", "downstream", "left", "right"), "symmetryPlane")
    column(case, case.riblets(riblets), **ends)
    run_simple(case, 3)
    path = case.folder / "postProcessing/ribletWall/lower/0/wall.dat"
    finished = path.read_bytes()
    case.run("simpleFoam", option)
    assert path.read_bytes() == finished
