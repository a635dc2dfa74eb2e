"""The Floquet test on a mean shear, which feels the quadratic terms of the condition.

The shear shrinks as ε², like the frequency. The mean flow is the nonlinear steady flow in the
cell, and the wave obeys the Navier–Stokes equations linearised about it. Shear along the riblets
reaches the five terms in u_z times a derivative; oblique shear reaches all thirteen.
"""

from dataclasses import replace

import numpy as np

from horbc.validation.floquet import (
    SLOPE_TOLERANCE,
    STRESSES,
    Discrepancy,
    FloquetTest,
    fit_power,
    mode_at,
)
from horbc_core.arrays import Array
from horbc_core.cell.mean_flow.column import Column
from horbc_core.cell.mean_flow.layer import Layer, Mode
from horbc_core.cell.mean_flow.quadratic import quadratic_terms_on
from horbc_core.cell.meshing.mesh import TOP
from horbc_core.cell.solver import solve_cell
from horbc_core.cell.space import Space
from horbc_core.coefficients import Coefficients
from horbc_core.power_series import Symbols
from horbc_core.shapes.outline import Outline
from horbc_core.terms import NONLINEAR, QUADRATIC, QUADRATIC_ORDER, order_of
from horbc_core.wall.flat_flow import ratio_of, swap_pressure

# (u_z, v_z) at ε = 1. So strong, the quadratic terms outweigh the linear ones of their order.
SHEARS = {"along": (10.0, 0.0), "oblique": (10.0, 7.0)}
# The riblet's own harmonics must die out below the lid.
_LID_HEIGHT = 3.0
# At the last, nothing but round-off is left of the error.
EPSILONS = np.r_[10 ** -np.linspace(0.5, 2.5, 6), 1e-4]
# Both sides share one discretisation, so the coarsest serves.
_TOLERANCE = 1e-2


class _ShearedRiblet:
    """The resolved riblet under a uniform shear."""

    def __init__(self, space: Space) -> None:
        self._column = Column(space, _LID_HEIGHT - TOP)
        self._flat = Layer(_LID_HEIGHT, space.degree)

    def response(self, mode: Mode, shear: Array) -> Array:
        """The M of the flat wall that the fluid far above cannot tell from the riblet."""
        mean_flow = self._column.steady_flow(*shear)
        lid_velocity = self._column.solve(mode, mean_flow).lid_velocity[:, 3:]
        slope = np.r_[shear, 0]
        slip = mean_flow.lid_velocity - _LID_HEIGHT * slope
        flat = self._flat.response(mode, self._flat.parallel_flow(slip, slope))
        from_floor, from_lid = np.hsplit(flat.lid_velocity, 2)
        velocity = np.linalg.solve(from_floor, lid_velocity - from_lid)
        traction = -flat.floor_force @ np.vstack([velocity, np.eye(3)])
        return ratio_of(swap_pressure(Symbols.of_mode(*mode), np.vstack([velocity, traction])))


class ShearedReference:
    """The resolved responses along `EPSILONS`, and the coefficients of their discretisation."""

    def __init__(self, outline: Outline) -> None:
        linear, space = solve_cell(outline, QUADRATIC_ORDER, _TOLERANCE)
        self._own = replace(linear, terms={**linear.terms, **quadratic_terms_on(space)})
        riblet = _ShearedRiblet(space)
        self._responses = {
            case: [riblet.response(mode_at(e), e * e * np.array(shear)) for e in EPSILONS]
            for case, shear in SHEARS.items()
        }
        self._round_off = 50 * max(2e-14, *(self._errors(self._own, case)[-1] for case in SHEARS))

    def _errors(self, tested: Coefficients, case: str, is_linear: bool = False) -> Array:
        errors = []
        for epsilon, real in zip(EPSILONS, self._responses[case], strict=True):
            wall = tested.response(*mode_at(epsilon), QUADRATIC_ORDER)
            if not is_linear:
                wall += _sheared_part(tested, case, epsilon)
            errors.append(np.linalg.norm((wall - real) @ STRESSES))
        return np.array(errors)

    def _with(self, wrong: tuple[Discrepancy, ...]) -> Coefficients:
        terms = dict(self._own.terms)
        for each in wrong:
            if each.name in terms:
                terms[each.name] += each.given - each.computed
        return replace(self._own, terms=terms)

    def _with_reach(self, wrong: Discrepancy) -> Discrepancy:
        if wrong.name not in (*NONLINEAR, *QUADRATIC):
            return wrong
        truncation = fit_power(EPSILONS, self._errors(self._own, "oblique"), self._round_off)
        if truncation is None:
            return replace(wrong, matters_below=1.0)
        slope, factor = truncation
        right, given = (
            _sheared_part(each, "oblique", 1) for each in (self._own, self._with((wrong,)))
        )
        ratio = float(np.linalg.norm((given - right) @ STRESSES)) / factor
        own_slope = order_of(wrong.name) - 1
        return replace(wrong, matters_below=min(1.0, ratio ** (1 / max(slope - own_slope, 1))))

    def added_to(self, stokes: FloquetTest) -> FloquetTest:
        """The Stokes test's result with this test's, in which its discrepancies take part."""
        tested = self._with(stokes.discrepancies)
        errors = {
            case + ", linear" * is_linear: self._errors(tested, case, is_linear)
            for case in SHEARS
            for is_linear in (False, True)
        }
        fits = {case: fit_power(EPSILONS, each, self._round_off) for case, each in errors.items()}
        slopes = {case: fit[0] if fit else None for case, fit in fits.items()}
        failures = [
            f"the series of order {QUADRATIC_ORDER} has slope {slope:z.2f} on a mean shear ({case})"
            for case in SHEARS
            if (slope := slopes[case]) is not None
            and not slope >= QUADRATIC_ORDER - SLOPE_TOLERANCE
        ]
        return replace(
            stokes,
            discrepancies=tuple(map(self._with_reach, stokes.discrepancies)),
            failures=(*failures, *stokes.failures),
            sheared_epsilons=tuple(EPSILONS.tolist()),
            sheared_errors={case: tuple(each.tolist()) for case, each in errors.items()},
            sheared_slopes=slopes,
        )


def _sheared_part(tested: Coefficients, case: str, epsilon: float) -> Array:
    alpha, beta, _ = mode_at(epsilon)
    return tested.shear_response(alpha, beta, epsilon**2 * np.array(SHEARS[case]))
