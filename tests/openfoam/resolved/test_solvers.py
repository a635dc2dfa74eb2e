"""Solvers with heat: a Boussinesq one drives the grooves, and a compressible one is refused."""

import numpy as np
import pytest

from horbc.validation.hosts import HostError
from horbc.validation.openfoam.case import NO_SLIP
from horbc.validation.openfoam.mesh import divided, lattice, make_mesh
from tests.openfoam.resolved.flows import OPEN, column, fixed, poiseuille


def set_scalar(case, name, dimensions, inside, patches):
    boundary = {'".*"': OPEN, "cyclic": {"type": "cyclic"}} | patches
    content = {"dimensions": f"[{dimensions} 0 0 0]", "internalField": inside}
    case.write(f"0/{name}", content | {"boundaryField": boundary}, "volScalarField")


def test_grooves_are_still_in_a_stratified_fluid_at_rest(case, riblets, sawtooth):
    """The gradient of p_rgh is x, and the buoyancy cancels it."""
    ends = dict.fromkeys(("upstream", "downstream"), "wall")
    make_mesh(case, lattice(divided(2, 16), divided(1, 1), divided(1, 3)), **ends)
    walls = dict.fromkeys([*ends, "upper"], NO_SLIP) | {"lower": case.riblets(riblets)}
    case.set_flow((0, 0, 0), walls)
    layers = " ".join(map(str, np.tile((np.arange(16) + 0.5) / 8, 3)))
    temperatures = {"upstream": fixed(0), "downstream": fixed(2)}
    set_scalar(case, "T", "0 0 0 1", f"nonuniform List<scalar> 48({layers})", temperatures)
    set_scalar(case, "alphat", "0 2 -1 0", "uniform 0", {})
    balanced = {"type": "fixedFluxPressure", "value": "uniform 0"}
    set_scalar(case, "p_rgh", "0 2 -2 0", "uniform 0", dict.fromkeys(walls, balanced))
    gravity = {"dimensions": "[0 1 -2 0 0 0 0]", "value": (-10, 0, 0)}
    case.write("constant/g", gravity, "uniformDimensionedVectorField")
    case.append("constant/transportProperties", {"beta": 0.1, "TRef": 0, "Pr": 1, "Prt": 1})
    case.set_time(0.02, 50)
    case.set_solvers(1e-9)
    solver = {"solver": "PBiCGStab", "preconditioner": "DILU", "tolerance": 1e-10}
    case.append("system/fvSolution", {"solvers": {'"T.*"': solver}})
    case.run("buoyantBoussinesqPimpleFoam")
    assert np.ptp(case.read("p_rgh")) == pytest.approx(2, rel=0.1)
    _, unbalanced = poiseuille(sawtooth, 1, 0)
    assert np.median(np.abs(case.read("U", "lower", "grooveFlux")[:, 0])) < 0.05 * unbalanced


def test_a_compressible_solver_is_refused(case, riblets):
    column(case, case.riblets(riblets))
    set_scalar(case, "p", "1 -1 -2 0", "uniform 1e5", {})
    set_scalar(case, "T", "0 0 0 1", "uniform 300", {})
    kinds = {"type": "hePsiThermo", "mixture": "pureMixture", "transport": "const"}
    kinds |= {"thermo": "hConst", "equationOfState": "perfectGas", "specie": "specie"}
    air = {"specie": {"molWeight": 29}, "thermodynamics": {"Cp": 1005, "Hf": 0}}
    air["transport"] = {"mu": 1e-5, "Pr": 0.7}
    properties = {"thermoType": kinds | {"energy": "sensibleEnthalpy"}, "mixture": air}
    case.write("constant/thermophysicalProperties", properties)
    case.write("constant/fvOptions", {})
    case.set_solvers(1e-6)
    case.append("system/fvSolution", {"solvers": {'"rho.*"': {"solver": "diagonal"}}})
    with pytest.raises(HostError, match="this solver is compressible or multiphase"):
        case.run("rhoPimpleFoam")
