"""One wall's fields and equations. Private to riblet_wall.py, which states the model."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from numbers import Number
from typing import Any

import dedalus.public as d3
import numpy as np
import riblet_constants as constants
from riblet_constants import SPACING

Expression = Any  # a Dedalus field or operator, or a number

# The directions in which each slice of RESISTANCE and COMPLIANCE differentiates.
DERIVATIVES = ((), (0,), (1,), (0, 0), (0, 1), (1, 1))
FIELD_NAMES = ("slip_along", "slip_across", "flux_along", "flux_across")


def combine(terms: Iterable[tuple[float, Expression]]) -> Expression:
    """A weighted sum without its zero terms, which would only slow Dedalus down."""
    return sum(float(weight) * term for weight, term in terms if weight and term)


class Frame:
    """The host's coordinates, in the order: along the riblets, across them, wall-normal.

    A wall-parallel direction that the host lacks has no derivative and no velocity.
    """

    def __init__(self, velocity: Any, names: Sequence[str], derivatives: Mapping[str, Callable]):
        self.names = tuple(names)
        if len(self.names) != 3 or len(set(self.names)) != 3:
            raise ValueError(f"riblet wall: axes is {names!r}; give three different names")
        if unknown := set(derivatives) - set(self.names[:2]):
            raise ValueError(f"riblet wall: derivatives names {unknown}, not along the wall")
        self.velocity = self.components(velocity)
        if not (sample := self.velocity[2]):
            raise ValueError(
                f"riblet wall: the velocity has no component {self.names[2]!r}, which this export "
                f"takes to be normal to the wall; {self._advice()}"
            )
        self.dist, self.dtype = sample.dist, sample.dtype
        self.bases = {basis.coord.name: basis for basis in sample.domain.bases}
        normal = self.bases.pop(self.names[2], None)
        if not isinstance(normal, d3.Jacobi):
            raise ValueError(
                f"riblet wall: the wall-normal coordinate {self.names[2]!r} has no Chebyshev or "
                f"Legendre basis; {self._advice()}"
            )
        self.normal = normal.coord
        if unknown := set(self.bases) - set(self.names):
            raise ValueError(f"riblet wall: the coordinates {unknown} are not among {self.names}")
        if any(isinstance(basis, d3.Jacobi) for basis in self.bases.values()):
            raise ValueError("riblet wall: the coordinates along the wall need Fourier bases")
        self.derivatives = derivatives

    def _advice(self) -> str:
        """The axes that would make the velocity's Chebyshev coordinate the normal one."""
        bases = [basis for part in self.velocity if part for basis in part.domain.bases]
        bounded = {basis.coord.name for basis in bases if isinstance(basis, d3.Jacobi)}
        if len(bounded) != 1 or not bounded <= set(self.names[:2]):
            return "export with other --axes, or pass axes"
        axes = (*(name for name in self.names if name not in bounded), *bounded)
        return f"for walls normal to {axes[2]} and riblets along {axes[0]}, pass axes={axes}"

    def components(self, vector: Any) -> list[Expression]:
        if not isinstance(vector, Mapping):
            systems = getattr(vector, "tensorsig", ())
            if len(systems) != 1 or not isinstance(systems[0], d3.CartesianCoordinates):
                raise ValueError("riblet wall: give a Cartesian vector, or scalars by axis name")
            units = systems[0].unit_vector_fields(vector.dist)
            vector = {name: e @ vector for name, e in zip(systems[0].names, units, strict=True)}
        if unknown := set(vector) - set(self.names):
            raise ValueError(f"riblet wall: the components {unknown} are not among {self.names}")
        return [vector.get(name, 0) for name in self.names]

    def derivative(self, expression: Expression, direction: int) -> Expression:
        name = self.names[direction]
        if expression and name in self.derivatives:
            return self.derivatives[name](expression)
        if expression and name in self.bases:
            return d3.Differentiate(expression, self.bases[name].coord)
        return 0

    def constant(self, value: float) -> Expression:
        field = self.dist.Field(dtype=self.dtype)
        field["g"] = value
        return field

    def mean(self, expression: Expression) -> Expression:
        if isinstance(expression, Number):
            return self.constant(expression)
        for basis in expression.domain.bases:  # d3.Average fails on an equation's left-hand side
            length = basis.bounds[1] - basis.bounds[0]
            expression = d3.Integrate(expression, basis.coord) / length
        return expression


class Wall:
    """Everything here is in the wall's frame, with lengths in periods."""

    def __init__(
        self,
        frame: Frame,
        side: str,
        orientation: int,
        pressure: Expression,
        nu: float,
        force: Sequence[Expression],
        implicit_force: Sequence[Expression],
    ):
        self.frame, self.nu = frame, nu
        self.end, inward = ("left", 1) if side == "lower" else ("right", -1)
        self.signs = (1, orientation, inward)
        self.fields = [
            frame.dist.Field(
                name=f"riblet_{side}_{name}", bases=tuple(frame.bases.values()), dtype=frame.dtype
            )
            for name in FIELD_NAMES[: 4 if constants.HAS_GROOVE_FLUX else 2]
        ]
        self.velocity = self.on_wall(frame.velocity, 1)
        slopes = [u and d3.Differentiate(u, frame.normal) for u in frame.velocity[:2]]
        self.shear = self.on_wall(slopes, inward * SPACING)
        self.pressure = SPACING / nu * self.at_end(pressure)
        self.force = self.on_wall(force, SPACING**2 / nu)
        self.implicit_force = self.on_wall(implicit_force, SPACING**2 / nu)

    def at_end(self, expression: Expression) -> Expression:
        if isinstance(expression, Number) or not expression.domain.get_basis(self.frame.normal):
            return expression
        return d3.Interpolate(expression, self.frame.normal, self.end)

    def on_wall(self, vector: Sequence[Expression], scale: float) -> list[Expression]:
        return [combine([(scale * self.signs[i], self.at_end(v))]) for i, v in enumerate(vector)]

    def derivative(self, expression: Expression, *directions: int) -> Expression:
        scale = 1.0
        for direction in directions:
            expression = self.frame.derivative(expression, direction)
            scale *= SPACING * self.signs[direction]
        return combine([(scale, expression)])

    def divergence(self, vector: Sequence[Expression]) -> Expression:
        return sum(self.derivative(part, i) for i, part in enumerate(vector[:2]))

    def row(self, table: Sequence, index: int, operands: Sequence[Expression]) -> Expression:
        """One row of RESISTANCE or COMPLIANCE, applied."""
        return sum(
            self.derivative(combine(zip(matrix[index], operands, strict=False)), *directions)
            for matrix, directions in zip(table, DERIVATIVES, strict=False)
        )

    def equations(self, dt: Callable | None) -> Iterator[tuple[Expression, Expression]]:
        normal_stress = -self.divergence(self.velocity) - self.pressure
        drive = [
            *self.shear,
            *(self.derivative(normal_stress, i) + self.implicit_force[i] for i in (0, 1)),
        ]
        # Dedalus cannot linearise an equation whose right-hand side is a bare number.
        known = [
            0,
            0,
            *(self.frame.constant(f) if f and isinstance(f, float) else f for f in self.force),
        ]
        rates = [dt(field) if dt else 0 for field in self.fields]
        for i in range(len(self.fields)):
            inertia = combine(zip(constants.INERTIA[i], rates, strict=False))
            resistance = self.row(constants.RESISTANCE, i, self.fields)
            yield combine([(SPACING**2 / self.nu, inertia)]) + resistance - drive[i], known[i]
        for i, u in enumerate(self.velocity[:2]):
            if u:
                yield u - self.fields[i] - self.row(constants.COMPLIANCE, i, self.shear), 0
        yield self.velocity[2] + self.divergence(self.fields[2:]), 0

    def groove_flux(self, direction: int) -> Expression:
        if not constants.HAS_GROOVE_FLUX:
            return self.frame.constant(0)
        return self.signs[direction] * self.fields[2 + direction]

    def force_on_wall(self, direction: int) -> Expression:
        """From the momentum of the fluid in the grooves, without terms whose mean is zero."""
        forces = [self.force[i] + self.implicit_force[i] for i in (0, 1)]
        imbalance = [
            drive - self.row(constants.RESISTANCE[:1], i, self.fields)
            for i, drive in enumerate([*self.shear, *forces])
        ]
        gain = combine(zip(constants.INVERSE_INERTIA[2 + direction], imbalance, strict=True))
        viscous = self.shear[direction] + constants.GROOVE_DEPTH * forces[direction] - gain
        u, w = self.velocity[direction], self.velocity[2]
        sign = self.signs[direction]
        return combine([(sign * self.nu / SPACING, viscous), (-sign, u and u * w)])


def forces_in(problem: Any, walls: Sequence[Wall], pressure: Expression, kinds: set) -> set[str]:
    """Which of `kinds` can be seen in the problem's momentum equations along the wall.

    A "force" is a term on the right that holds no variable, and is not zero on a wall.
    An "implicit_force" is a uniform unknown that is not a tau term.
    """
    frame, found = walls[0].frame, set()
    for equation in problem.equations:
        left, right = equation["LHS"], equation["RHS"]
        if not _is_momentum(left, problem, frame, pressure):
            continue
        for term in _terms(left):
            if not (term.has(d3.Lift) or any(f.domain.bases for f in term.atoms(d3.Field))):
                found.add("implicit_force")
        for term in _terms(right) if "force" in kinds else ():
            if not term or (not isinstance(term, Number) and term.has(*problem.variables)):
                continue
            parts = frame.components(term)[:2] if left.tensorsig else [term]
            if any(_is_nonzero(wall.at_end(part), frame) for wall in walls for part in parts):
                found.add("force")
    return found & kinds


def _terms(expression: Expression) -> Iterator[Expression]:
    """Those of a sum, without their numerical factors."""
    operands = [arg for arg in getattr(expression, "args", ()) if not isinstance(arg, Number)]
    is_scaled = isinstance(expression, d3.Multiply) and len(operands) == 1
    if is_scaled or isinstance(expression, d3.Add | d3.Convert):
        for operand in operands:
            yield from _terms(operand)
    else:
        yield expression


def _is_momentum(left: Expression, problem: Any, frame: Frame, pressure: Expression) -> bool:
    def in_fluid(expression: Expression) -> set[int]:
        fields = expression.atoms(d3.Field) if hasattr(expression, "atoms") else ()
        variables = {id(v) for v in problem.variables if v.domain.get_basis(frame.normal)}
        return set(map(id, fields)) & variables

    present = in_fluid(left)
    along = in_fluid(frame.velocity[0]) | in_fluid(frame.velocity[1])
    if not (left.domain.get_basis(frame.normal) and present & along):
        return False
    if left.tensorsig:
        return len(left.tensorsig) == 1 and bool(present & in_fluid(pressure))
    is_of_scalars = not present & in_fluid(frame.velocity[2])
    return is_of_scalars and bool(present & in_fluid(pressure) or present <= along)


def _is_nonzero(expression: Expression, frame: Frame) -> bool:
    if isinstance(expression, Number):
        return expression != 0
    if expression.has(d3.GeneralFunction):  # a user's function, which an extra call may disturb
        return False
    # Evaluating changes the operands' scales and layouts, which the user's script may rely on.
    before = [(f, f.scales, f.layout, f.data.copy()) for f in expression.atoms(d3.Field)]
    largest = max(abs(data).max(initial=0) for *_, data in before)
    on_wall = abs(expression.evaluate()["g"]).max(initial=0)
    for field, scales, layout, data in before:
        field.preset_scales(scales)
        field[layout] = data
    largest, on_wall = np.max(frame.dist.comm.allgather((largest, on_wall)), axis=0)
    return bool(on_wall > 1e-12 * largest)
