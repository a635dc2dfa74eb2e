"""Stokes flow in a channel, in Dedalus, as its own examples pose it, with an export's walls."""

import contextlib
import io
import logging
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from horbc.adapters.request import ExportRequest
from horbc.validation.exports import import_export
from horbc_core.errors import InputError

ENDS = {"lower": "left", "upper": "right"}
# Round-off brings the constraints' infinite rates down to 1e7 or more, in pairs of opposite sign.
# The stiffest true rate on the finest grid here is below 1e5.
FASTEST_RATE = 1e6


@cache
def load_dedalus() -> Any:
    """dedalus.public, without the log on standard output that its import sets up."""
    root = logging.getLogger()
    handlers, level = root.handlers[:], root.level
    try:
        with contextlib.redirect_stdout(io.StringIO()):
            import dedalus.public
    except (ImportError, RuntimeError) as error:
        raise InputError(
            f"validating the dedalus target needs Dedalus 3, which did not import ({error}). "
            "On Debian: apt-get install libopenmpi-dev libfftw3-dev libfftw3-mpi-dev, "
            "then CC=mpicc pip install dedalus"
        ) from error
    finally:
        root.handlers[:] = handlers
        root.setLevel(level)
    return dedalus.public


def riblet_walls(request: ExportRequest) -> Any:
    """The export's RibletWalls class."""
    load_dedalus()
    return import_export("dedalus", request, "riblet_wall").riblet_wall.RibletWalls


class StokesChannel:
    """An initial-value problem with the mean and one wavenumber in each wall-parallel direction.

    A wall without riblets is left to the caller. Dedalus's usual first-order form leaves a tau
    term in the divergence; `solenoidal` picks the second-order form, which has none.
    """

    def __init__(
        self,
        request: ExportRequest,
        wavenumbers: Sequence[float],
        half_height: float,
        size: int,
        nu: float,
        *,
        solenoidal: bool = False,
    ):
        d3 = load_dedalus()
        self.normal = request.axes[2]
        self.names = [*sorted(request.axes[:2]), self.normal]
        self.coords = coords = d3.CartesianCoordinates(*self.names)
        self.dist = dist = d3.Distributor(coords, dtype=np.float64)
        plane = tuple(
            d3.RealFourier(coords[name], 4, bounds=(0, 2 * np.pi / abs(k)))
            for name, k in zip(self.names, wavenumbers, strict=False)
        )
        across = d3.ChebyshevT(coords[self.normal], size, bounds=(-half_height, half_height))
        self.bases = (*plane, across)
        self.u = u = dist.VectorField(coords, name="u", bases=self.bases)
        p, gauge = dist.Field(name="p", bases=self.bases), dist.Field(name="gauge")
        taus = [dist.VectorField(coords, bases=plane) for _ in range(2)]
        self.walls = riblet_walls(request)(u, p, nu)
        variables = [p, u, gauge, *taus, *self.walls.variables]
        unit = coords.unit_vector_fields(dist)[2]
        lift_basis = across.derivative_basis(1 + solenoidal)
        lifts = [d3.Lift(tau, lift_basis, -1 - i * solenoidal) for i, tau in enumerate(taus)]
        if solenoidal:
            # The mean mode's continuity has a last equation that is empty; this field fills it.
            spare = dist.Field()
            self.problem = d3.IVP([*variables, spare])
            self.problem.add_equation((d3.integ(unit @ taus[1], coords.coords[:2]), 0))
            continuity = d3.div(u) + d3.Lift(spare, across.derivative_basis(1), -1)
            diffusion = nu * d3.lap(u) + lifts[0]
        else:
            self.problem = d3.IVP(variables)
            gradient = d3.grad(u) + unit * lifts[0]
            continuity, diffusion = d3.trace(gradient), nu * d3.div(gradient)
        self.problem.add_equation((continuity + gauge, 0))
        self.problem.add_equation((d3.dt(u) - diffusion + d3.grad(p) + lifts[1], 0))
        self.problem.add_equation((d3.integ(p), 0))
        self.walls.add_equations(self.problem)

    def velocity_at(self, height: float | str) -> Any:
        return self.u(**{self.normal: height})


class StokesModes:
    """The eigenvalue problem of one wavenumber pair, with scalar fields and unit viscosity."""

    def __init__(self, request: ExportRequest, half_height: float, size: int):
        d3 = load_dedalus()
        normal = request.axes[2]
        coord = d3.Coordinate(normal)
        dist = d3.Distributor(coord, dtype=np.complex128)
        basis = d3.ChebyshevT(coord, size, bounds=(-half_height, half_height))
        u = {name: dist.Field(bases=basis) for name in request.axes}
        taus = {name: (dist.Field(), dist.Field()) for name in request.axes}
        p, rate = dist.Field(bases=basis), dist.Field()
        self._wavenumbers = [dist.Field(), dist.Field()]
        d: dict[str, Any] = {
            name: lambda field, k=k: 1j * k * field
            for name, k in zip(request.axes, self._wavenumbers, strict=False)
        }
        walls = riblet_walls(request)(u, p, 1.0, derivatives=d.copy())
        problem = d3.EVP([p, *u.values(), *sum(taus.values(), ()), *walls.variables], rate)

        def lift(tau: Any) -> Any:
            return d3.Lift(tau, basis.derivative_basis(1), -1)

        d[normal] = lambda field: d3.Differentiate(field, coord)
        gradient = {
            name: {by: d[by](u[name]) + (by == normal and lift(taus[name][0])) for by in d}
            for name in u
        }
        problem.add_equation((sum(gradient[name][name] for name in u), 0))
        for name in u:
            laplacian = sum(d[by](gradient[name][by]) for by in d)
            problem.add_equation((rate * u[name] - laplacian + d[name](p) + lift(taus[name][1]), 0))
            for side in ENDS.keys() - walls.sides:
                problem.add_equation((u[name](**{normal: ENDS[side]}), 0))
        walls.add_equations(problem, dt=lambda field: rate * field)
        self._solver = problem.build_solver()

    def growth_rate(self, along: float, across: float) -> float:
        for field, value in zip(self._wavenumbers, (along, across), strict=True):
            field["g"] = value
        self._solver.solve_dense(self._solver.subproblems[0], rebuild_matrices=True)
        rates = self._solver.eigenvalues
        return float(rates[abs(rates) < FASTEST_RATE].real.max())
