"""Riblet walls for a Dedalus 3 problem, with every term implicit. See README.md.

    riblets = RibletWalls(u, p, nu, force=f)
    problem = d3.IVP([p, u, tau_p, tau_u1, tau_u2, *riblets.variables], namespace=locals())
    riblets.add_equations(problem)  # in place of u = 0 on each wall in riblets.sides

In a wall's frame (x along the riblets, y across, z into the fluid) and in period units, with p
and f over the viscosity, its fields X = (X_u, X_v, q_x, q_y) obey

    (resistance + inertia d/dt) X = (u_z, v_z, d/dx (w_z - p) + f_x, d/dy (w_z - p) + f_y)
    (u, v) = (X_u, X_v) + compliance (u_z, v_z),    w = -(dq_x/dx + dq_y/dy)
"""

import math
import os
import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import dedalus.public as d3
import h5py
import riblet_constants as constants
from riblet_constants import SPACING
from riblet_equations import Expression, Frame, Wall, forces_in

__all__ = ["RibletWalls"]

Vector = Expression | Mapping[str, Expression]


class RibletWalls:
    """The riblet walls at the ends of the wall-normal coordinate.

    velocity        a Cartesian vector field, or scalar fields by the name of their coordinate
    pressure        static pressure over density
    nu              kinematic viscosity, a number
    force           body force per mass that stands on the momentum equation's right-hand side:
                    a vector, or numbers and scalars by the name of their coordinate.
                    If it is left out and the equation has one, a warning says so; {} means none.
    implicit_force  the same, for a force that is linear in the problem's variables
    derivatives     functions by name, for directions that have a wavenumber in place of a basis
    axes            names of the coordinates along the riblets, across them and normal to the wall
    """

    def __init__(
        self,
        velocity: Vector,
        pressure: Expression,
        nu: float,
        *,
        force: Vector | None = None,
        implicit_force: Vector | None = None,
        derivatives: Mapping[str, Callable] | None = None,
        axes: Sequence[str] = tuple("xyz"[axis] for axis in constants.AXES),
    ):
        if hasattr(nu, "domain"):
            raise ValueError(
                "riblet wall: nu is a Dedalus field or operator, but the wall's model holds for "
                "one constant viscosity; pass the viscosity at the wall as a number"
            )
        if not 0 < nu < math.inf:
            raise ValueError(f"riblet wall: nu is {nu}; it must be positive")
        self._frame = frame = Frame(velocity, axes, derivatives or {})
        forces = (frame.components(force or {}), frame.components(implicit_force or {}))
        self._walls = {
            side: Wall(frame, side, orientation, pressure, float(nu), *forces)
            for side, orientation in zip(("lower", "upper"), constants.ORIENTATION, strict=True)
            if orientation
        }
        self._pressure = pressure
        given = {"force": force, "implicit_force": implicit_force}
        self._left_out = {name for name, value in given.items() if value is None}
        self.sides = tuple(self._walls)
        self.variables = [field for wall in self._walls.values() for field in wall.fields]

    def add_equations(self, problem: Any, dt: Callable | None = None) -> None:
        """Add the walls' equations, which replace every condition on the velocity there.

        An eigenvalue or frequency-response problem passes the `dt` of its own equations.
        A boundary-value problem without `dt` is steady.
        """
        if not set(map(id, self.variables)) <= set(map(id, problem.variables)):
            raise ValueError("riblet wall: add the walls' .variables to the problem's variables")
        if dt is None and isinstance(problem, d3.EVP):
            raise ValueError("riblet wall: an eigenvalue problem needs dt, as in lambda A: s*A")
        if dt is None and isinstance(problem, d3.IVP):
            dt = d3.TimeDerivative
        for wall in self._walls.values():
            for equation in wall.equations(dt):
                problem.add_equation(equation)
        if self._left_out and constants.GROOVE_DEPTH:
            # The momentum equation and its force may be set at any time until the solver is built.
            build_solver = problem.build_solver

            def checked(*arguments: Any, **options: Any) -> Any:
                self._warn_of_forces(problem)
                return build_solver(*arguments, **options)

            self._warn_of_forces(problem)
            problem.build_solver = checked

    def groove_flux(self, side: str, axis: str) -> Expression:
        """The volume flux below the crests along `axis`, per length of wall, at each point."""
        return SPACING * self._wall(side).groove_flux(self._parallel(axis))

    def flow_rate(self, axis: str) -> Expression:
        """The mean volume flux along `axis` per width, grooves included. It is linear."""
        frame, direction = self._frame, self._parallel(axis)
        if not frame.velocity[direction]:
            raise ValueError(f"riblet wall: the velocity has no component {axis!r}")
        total = frame.mean(d3.Integrate(frame.velocity[direction], frame.normal))
        for side in self.sides if constants.HAS_GROOVE_FLUX else ():
            total = total + frame.mean(self.groove_flux(side, axis))
        return total

    def wall_force(self, side: str, axis: str) -> Expression:
        """The mean force of the fluid on the wall along `axis`, per area and density."""
        return self._frame.mean(self._wall(side).force_on_wall(self._parallel(axis)))

    def add_stamp(self, handler: Any) -> None:
        """Make a checkpoint handler record which wall the saved fields belong to."""
        for name, value in constants.STAMP.items():
            handler.add_task(self._frame.constant(value), name=f"riblet_stamp_{name}")

    def check_stamp(self, path: str | os.PathLike) -> None:
        """Refuse a checkpoint of another wall, or of a newer format."""
        with h5py.File(path, "r") as file:
            for name, value in constants.STAMP.items():
                if (task := file.get(f"tasks/riblet_stamp_{name}")) is None:
                    raise ValueError(f"riblet wall: {path} has no stamp; see add_stamp")
                saved = task[-1].real.item()
                if name == "format" and saved > value:
                    raise ValueError(f"riblet wall: {path} has a newer format, {saved:g}")
                if not math.isclose(saved, value, rel_tol=1e-5):
                    raise ValueError(
                        f"riblet wall: {path} belongs to another wall: "
                        f"its {name} is {saved:g}, not {value:g}"
                    )

    def _warn_of_forces(self, problem: Any) -> None:
        walls = list(self._walls.values())
        for name in sorted(forces_in(problem, walls, self._pressure, self._left_out)):
            self._left_out.remove(name)
            warnings.warn(
                f"riblet wall: the momentum equation has a force along the wall, but RibletWalls "
                f"has no {name}=. The fluid in the grooves then lacks it, so the slip and "
                f"wall_force are too small. Pass it, or pass {name}={{}} if that is meant.",
                stacklevel=3,
            )

    def _wall(self, side: str) -> Wall:
        if side not in self._walls:
            raise ValueError(f"riblet wall: side is {side!r}; use {' or '.join(self.sides)}")
        return self._walls[side]

    def _parallel(self, axis: str) -> int:
        names = self._frame.names[:2]
        if axis not in names:
            raise ValueError(f"riblet wall: axis is {axis!r}; use {' or '.join(names)}")
        return names.index(axis)
