"""The Dedalus export in real Dedalus."""

import importlib.util
import shutil
import warnings
from types import SimpleNamespace

import numpy as np
import pytest

import horbc
from horbc.validation import stability
from horbc.validation.dedalus import checks as dedalus
from horbc.validation.dedalus.channel import run_channel
from horbc.validation.dedalus.host import StokesChannel, StokesModes, load_dedalus, riblet_walls
from horbc.validation.exports import import_export, request_for
from horbc.validation.hosts import HostError

SPACING, NU = 0.8, 0.1


@pytest.fixture(scope="module")
def d3(require):
    require(importlib.util.find_spec("dedalus") and shutil.which("mpiexec"), "Dedalus or mpiexec")
    return load_dedalus()


@pytest.fixture(scope="module")
def sawtooth():
    return horbc.coefficients("sawtooth")


def channel_fields(d3, lengths, modes):
    """The names that Dedalus's own channel equations use, for Fourier `lengths` by axis."""
    coords = d3.CartesianCoordinates(*lengths, "z")
    dist = d3.Distributor(coords, dtype=np.float64)
    plane = tuple(
        d3.RealFourier(coords[name], modes, bounds=(0, length), dealias=3 / 2)
        for name, length in lengths.items()
    )
    bases = (*plane, d3.ChebyshevT(coords["z"], 24, bounds=(-1, 1), dealias=3 / 2))
    u, p = dist.VectorField(coords, name="u", bases=bases), dist.Field(name="p", bases=bases)
    gauge, taus = dist.Field(name="gauge"), [dist.VectorField(coords, bases=plane) for _ in "12"]
    lifts = [d3.Lift(tau, bases[-1].derivative_basis(1), -1) for tau in taus]
    units = coords.unit_vector_fields(dist)
    gradient = d3.grad(u) + units[-1] * lifts[0]
    return SimpleNamespace(
        dist=dist,
        bases=bases,
        units=units,
        u=u,
        p=p,
        variables=[p, u, gauge, *taus],
        stokes=-NU * d3.div(gradient) + d3.grad(p) + lifts[1],
        constraints=[(d3.trace(gradient) + gauge, 0), (d3.integ(p), 0)],
    )


def build(problem, walls, equations, *scheme):
    for equation in equations:
        problem.add_equation(equation)
    walls.add_equations(problem)
    return problem.build_solver(*scheme)


def value(expression):
    return expression.evaluate()["g"].mean()


def test_quick_validation(d3, sawtooth):
    result = dedalus.validate(sawtooth, quick=True)
    assert [check for check in result.checks if not check.passed] == []
    assert result.slopes == pytest.approx({1: 1, 2: 2, 3: 3}, abs=0.05)


@pytest.mark.parametrize(("shape", "order"), [("sawtooth", 3), ("sawtooth", 1), ("stripes", 3)])
def test_eigenvalue_matches_a_galerkin_solver(d3, shape, order):
    request = request_for(horbc.coefficients(shape), order, walls="lower", axes="zxy")
    expected = stability.growth_rate(stability.passive_equations(request.wall, 0.4, 0.9), height=3)
    assert StokesModes(request, 1.5, 32).growth_rate(0.4, 0.9) == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize("order", [1, 3])
def test_steady_plane_flow_at_a_given_flow_rate(d3, sawtooth, order):
    """Two dimensions, a boundary-value problem, and a driving force that is an unknown."""
    f = channel_fields(d3, {"x": 2.0}, 4)
    drive = f.dist.Field(name="drive")
    request = request_for(sawtooth, order, SPACING)
    walls = riblet_walls(request)(f.u, f.p, NU, implicit_force={"x": drive})
    equations = [*f.constraints, (f.stokes - drive * f.units[0], 0), (walls.flow_rate("x"), 1)]
    build(d3.LBVP([*f.variables, drive, *walls.variables]), walls, equations).solve()

    c = sawtooth.values
    terms = [1 / 3, c["h1"] * SPACING, -2 * c["h2_px"] * SPACING**2, c["g3_pxx"] * SPACING**3]
    expected = NU / (2 * sum(terms[: order + 1]))
    assert drive["g"].item() == pytest.approx(expected, rel=1e-9)
    weight = drive["g"].item() * (1 + SPACING * sawtooth.groove_area)
    for side in walls.sides:
        assert value(walls.wall_force(side, "x")) == pytest.approx(weight, rel=1e-9)


@pytest.mark.parametrize("rotational", [False, True])
def test_nonlinear_channel_matches_the_spectral_example(d3, sawtooth, rotational):
    request = request_for(sawtooth, 3, SPACING)
    force = np.array([1.0, 0.3, 0.0])
    example = import_export("spectral", request, "example").example
    twin = example.Channel((3, 2, 2), (6, 6, 24), NU, force, 2e-3)

    def start(x, y, z):
        phase, bump = 2 * np.pi * (x / 3 + y / 2), 1 - z**2
        cross = 8 * z * bump**3 * np.sin(phase) / np.pi
        return np.array(np.broadcast_arrays((2 + z) * bump**3, cross, bump**4 * np.cos(phase)))

    f = channel_fields(d3, {"x": 3, "y": 2}, 4)
    driving = force[0] * f.units[0] + force[1] * f.units[1]
    advection, on_wall = f.u @ d3.grad(f.u), driving
    if rotational:  # p is now the total head
        advection, on_wall = d3.cross(d3.curl(f.u), f.u), driving + d3.grad(f.u @ f.u) / 2
    walls = riblet_walls(request)(f.u, f.p, NU, force=on_wall)
    equations = [*f.constraints, (d3.dt(f.u) + f.stokes, driving - advection)]
    solver = build(d3.IVP([*f.variables, *walls.variables]), walls, equations, d3.RK443)
    f.u["g"] = start(*f.dist.local_grids(*f.bases))
    twin.start(start(*twin.grid))
    for _ in range(75):
        solver.step(twin.dt)
        twin.step()

    for index, side in enumerate(walls.sides):
        on_wall = f.u(z=2 * index - 1).evaluate()
        on_wall.change_scales(3 / 2)
        assert on_wall["g"][..., 0] == pytest.approx(twin.velocity()[..., -index], abs=1e-5)
        found = [value(walls.wall_force(side, axis)) for axis in "xy"]
        assert found == pytest.approx(twin.wall_force(index)[:2], abs=1e-5)
    grooves = sum(value(walls.groove_flux(side, "y")) for side in walls.sides)
    flow_rate = value(d3.integ(f.units[1] @ f.u)) / 6 + grooves
    assert flow_rate == pytest.approx(twin.flow_rate()[1], abs=1e-6)


def test_a_forced_problem_can_be_linearised(d3, sawtooth):
    request = request_for(sawtooth, 3, SPACING)
    f = channel_fields(d3, {"x": 2 * np.pi}, 4)
    walls = riblet_walls(request)(f.u, f.p, NU, force={"x": 1})
    problem = d3.IVP([*f.variables, *walls.variables])
    build(problem, walls, [*f.constraints, (d3.dt(f.u) + f.stokes, f.units[0])], d3.SBDF1)
    solver = problem.build_EVP(backgrounds=[v.copy() for v in problem.variables]).build_solver()
    solver.solve_dense(solver.subproblems[0])
    slowest = solver.eigenvalues[abs(solver.eigenvalues) < 1e6].real.max()
    slipping = np.pi / 2 / (1 + SPACING * sawtooth.values["h1"])
    assert slowest == pytest.approx(-NU * slipping**2, rel=0.02)


def warned_of(d3, f, walls, equations, *unknowns, is_late=False):
    """The arguments that are missed. `is_late` adds the fluid's equations after the walls'."""
    problem = d3.IVP([*f.variables, *unknowns, *walls.variables])
    problem.build_solver = lambda: None
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for equation in () if is_late else equations:
            problem.add_equation(equation)
        walls.add_equations(problem)
        for equation in equations if is_late else ():
            problem.add_equation(equation)
        problem.build_solver()
    return [str(each.message).split("has no ")[1].split("=")[0] for each in caught]


def test_a_force_that_the_walls_lack_is_warned_of(d3, sawtooth):
    f = channel_fields(d3, {"x": 2.0}, 4)
    make = riblet_walls(request_for(sawtooth, 1, walls="lower"))
    (ex, ez), drive = f.units, f.dist.Field()
    left, advection = d3.dt(f.u) + f.stokes, f.u @ d3.grad(f.u)
    bump = f.dist.Field(bases=f.bases[-1])
    bump["g"] = 1 - f.dist.local_grid(f.bases[-1]) ** 2
    cases = [
        (1e-3 * ex - advection, {}, ["force"]),
        (d3.Grid(ex + bump * ez).evaluate(), {}, ["force"]),
        (ex - advection, {"force": ex}, []),
        (ex - advection, {"force": {}}, []),
        (-advection, {}, []),
        (ez + bump * ex - advection, {}, []),
    ]
    before = bump["g"].copy()
    for right, options, expected in cases:
        walls = make(f.u, f.p, NU, **options)
        assert warned_of(d3, f, walls, [*f.constraints, (left, right)]) == expected
    assert np.array_equal(bump["g"], before)
    assert warned_of(d3, f, make(f.u, f.p, NU), [(left, ex)], is_late=True) == ["force"]
    held = [(left - drive * ex, 0)]
    assert warned_of(d3, f, make(f.u, f.p, NU), held, drive) == ["implicit_force"]

    u, w, heat = (f.dist.Field(bases=f.bases) for _ in range(3))
    for equation, expected in [
        ((d3.dt(u) - d3.lap(u), 2), ["force"]),
        ((d3.dt(w) + f.p, 2), []),
        ((d3.dt(heat) + u, 2), []),
    ]:
        walls = make({"x": u, "z": w}, f.p, NU)
        assert warned_of(d3, f, walls, [equation], u, w, heat) == expected


def test_a_plane_problem_in_x_and_y_is_told_its_axes(d3, sawtooth):
    coords = d3.CartesianCoordinates("x", "y")
    dist = d3.Distributor(coords, dtype=np.float64)
    bases = d3.RealFourier(coords["x"], 4, (0, 1)), d3.ChebyshevT(coords["y"], 8, (0, 1))
    u, p = dist.VectorField(coords, bases=bases), dist.Field(bases=bases)
    make = riblet_walls(request_for(sawtooth, 1))
    with pytest.raises(ValueError, match=r"pass axes=\('x', 'z', 'y'\)"):
        make(u, p, NU)
    assert make(u, p, NU, axes=("x", "z", "y")).sides == ("lower", "upper")


def test_channel_script_with_one_first_order_wall(d3, tmp_path):
    folder = horbc.export(target="dedalus", output=tmp_path / "d", order=1, walls="upper")
    options = ("--points", "4", "4", "12", "--spacing-plus", "0.1", "--dt", "0.2", "--steps", "40")
    saved = run_channel(folder, "first", *options)
    slip = horbc.coefficients("trapezoid30").values["h1"] / 4
    assert saved["flow_rate"].item() == pytest.approx(0.4 * (2 / 3 + 2 * slip / (2 + slip)), 1e-5)
    with pytest.raises(HostError, match="first exists"):
        run_channel(folder, "first", *options)


def test_checkpoints_of_other_walls_are_refused(d3, sawtooth, tmp_path):
    import h5py

    channel = StokesChannel(request_for(sawtooth, 1), (1, 1), 1, 8, 1)
    solver = channel.problem.build_solver(d3.SBDF1)
    handlers = [solver.evaluator.add_file_handler(tmp_path / name) for name in ("a", "b")]
    channel.walls.add_stamp(handlers[0])
    handlers[1].add_task(channel.u)
    solver.evaluate_handlers(handlers, dt=1)
    stamped = tmp_path / "a" / "a_s1.h5"
    channel.walls.check_stamp(stamped)
    with pytest.raises(ValueError, match="has no stamp"):
        channel.walls.check_stamp(tmp_path / "b" / "b_s1.h5")
    other = riblet_walls(request_for(sawtooth, 3))(channel.u, channel.problem.variables[0], 1)
    with pytest.raises(ValueError, match="its order is 1, not 3"):
        other.check_stamp(stamped)
    with h5py.File(stamped, "r+") as file:
        file["tasks/riblet_stamp_format"][...] = 2
    with pytest.raises(ValueError, match="newer format"):
        channel.walls.check_stamp(stamped)


def test_bad_calls_are_refused(d3, sawtooth):
    f = channel_fields(d3, {"x": 1, "y": 1}, 4)
    make = riblet_walls(request_for(sawtooth, walls="lower"))
    walls = make(f.u, f.p, NU)
    eigenproblem = d3.EVP([*f.variables, *walls.variables], f.dist.Field())
    refusals = {
        "must be positive": lambda: make(f.u, f.p, -1),
        "no Chebyshev or Legendre basis": lambda: make(f.u, f.p, NU, axes="xzy"),
        "as a number": lambda: make(f.u, f.p, f.dist.Field()),
        "not among": lambda: make(f.u, f.p, NU, force={"streamwise": 1}),
        "Cartesian vector": lambda: make(f.u, f.p, NU, force=1.0),
        "not along the wall": lambda: make(f.u, f.p, NU, derivatives={"z": abs}),
        "add the walls' .variables": lambda: walls.add_equations(d3.IVP(f.variables)),
        "needs dt": lambda: walls.add_equations(eigenproblem),
        "use lower": lambda: walls.wall_force("upper", "x"),
        "use x or y": lambda: walls.groove_flux("lower", "z"),
    }
    for message, call in refusals.items():
        with pytest.raises(ValueError, match=message):
            call()
