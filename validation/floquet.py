"""The Floquet Stokes test of Luchini & Chung's appendix C.

One wave is shrunk by ε (its frequency by ε²). The same stresses, three periods above the wall,
drive it over the homogenised wall and over the real riblet, and the velocities there must differ
by O(εⁿ) at order n. Both sides share one discretisation, so this holds down to round-off.
"""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from horbc_core.arrays import Array
from horbc_core.cell.resolved import solve_mode
from horbc_core.cell.space import Space
from horbc_core.coefficients import Coefficients
from horbc_core.errors import HorbcWarning, InputError
from horbc_core.power_series import Symbols
from horbc_core.terms import NONLINEAR, QUADRATIC, order_of
from horbc_core.wall.flat_flow import state_of, swap_pressure, transfer
from horbc_core.wall.passive import HIGHEST_WALL_ORDER, passive_wall

# The paper's wave, wall stresses (u_z, v_z, p) and height.
ALPHA, BETA, OMEGA = 0.835223, 0.777775, 1.26823
STRESSES = np.array([0.480125 - 0.754587j, 0.268092 - 1.27046j, 0.592799 - 0.367651j])
TEST_HEIGHT = 3.0
SLOPE_TOLERANCE = 0.05
_FITTED_POINTS = 5

Response = Callable[[float, float, float], Array]


@dataclass(frozen=True)
class Discrepancy:
    """A given coefficient that is not the shape's. Below `matters_below` in ε it rules the error.

    That is None for a term that the test does not feel: one above its order, or a nonlinear
    one in a test below order 4.
    """

    name: str
    given: float
    computed: float
    matters_below: float | None


@dataclass(frozen=True)
class FloquetTest:
    """Errors against ε and their slopes, by order. A slope of None means an error at round-off."""

    shape: str
    epsilons: tuple[float, ...]
    errors: Mapping[int, tuple[float, ...]]
    slopes: Mapping[int, float | None]
    passive_errors: Mapping[int, tuple[float, ...]]
    passive_slopes: Mapping[int, float | None]
    round_off: float  # errors below this are not fitted
    discrepancies: tuple[Discrepancy, ...]
    failures: tuple[str, ...]
    # From order 4 on, the test on a mean shear, by case.
    sheared_epsilons: tuple[float, ...] = ()
    sheared_errors: Mapping[str, tuple[float, ...]] = field(default_factory=dict)
    sheared_slopes: Mapping[str, float | None] = field(default_factory=dict)

    @property
    def passed(self) -> bool:
        return not self.failures


def mode_at(epsilon: float) -> tuple[float, float, float]:
    return epsilon * ALPHA, epsilon * BETA, epsilon**2 * OMEGA


def homogenisation_error(epsilon: float, homogenised: Array, resolved: Array) -> float:
    """The distance between the velocities at the test height, given the two walls' M."""
    symbols = Symbols.of_mode(*mode_at(epsilon))
    swap = swap_pressure(symbols, np.eye(6))
    upwards = swap @ transfer(symbols, TEST_HEIGHT) @ swap
    # Carrying up only the walls' difference keeps its digits.
    difference = upwards[:, :3] @ (homogenised - resolved) @ STRESSES
    real = upwards @ state_of(resolved)
    return float(
        np.linalg.norm(difference[:3] - real[:3] @ np.linalg.solve(real[3:], difference[3:]))
    )


def fit_power(epsilons: Array, errors: Array, round_off: float) -> tuple[float, float] | None:
    """(slope, factor) of factor·ε^slope·(1 + cε) through the smallest errors above round-off."""
    last = np.flatnonzero(errors > round_off)[-_FITTED_POINTS:]
    if len(last) < 3:
        return None
    epsilons, errors = epsilons[last], errors[last]
    basis = np.stack([np.log(epsilons), np.ones(len(last)), epsilons], axis=1)
    if epsilons[-1] < 5e-3:
        basis, errors = basis[-3:, :2], errors[-3:]
    weights = 1 / (round_off / errors + 0.1)
    fitted = np.linalg.lstsq(basis * weights[:, None], np.log(errors) * weights, rcond=None)[0]
    return float(fitted[0]), float(np.exp(fitted[1]))


class _Reference:
    """The resolved riblet's responses along the sequence of ε."""

    def __init__(self, computed: Coefficients, space: Space) -> None:
        # High orders reach round-off within a decade or two, so they need closer points.
        per_decade = 2 if computed.order <= 3 else 6
        exponents = np.r_[np.arange(0, 2 * per_decade) / per_decade, 2, 2.5, 3:11]
        self.epsilons = 10.0**-exponents
        self._responses = [solve_mode(space, *mode_at(each)).values for each in self.epsilons]
        # At the smallest ε nothing but round-off is left of the third-order error.
        noise = self.errors(partial(computed.response, order=3))[-4:].max()
        self.round_off = 50 * max(float(noise), 2e-16)

    def errors(self, wall: Response) -> Array:
        pairs = zip(self.epsilons, self._responses, strict=True)
        return np.array([homogenisation_error(e, wall(*mode_at(e)), real) for e, real in pairs])

    def fit(self, wall: Response) -> tuple[float, float] | None:
        """(slope, factor) of the wall's error against ε.

        It takes the error on the wall itself, which is the same as ε → 0 but does not decay with
        height. That, and the next order's cε, let a slope settle before it reaches round-off.
        """
        pairs = zip(self.epsilons, self._responses, strict=True)
        errors = np.array(
            [np.linalg.norm((wall(*mode_at(e)) - real) @ STRESSES) for e, real in pairs]
        )
        return fit_power(self.epsilons, errors, self.round_off)

    def curves(
        self, walls: Mapping[int, Response]
    ) -> tuple[dict[int, tuple[float, ...]], dict[int, float | None]]:
        errors = {order: self.errors(wall) for order, wall in walls.items()}
        fits = {order: self.fit(wall) for order, wall in walls.items()}
        slopes = {order: fit[0] if fit else None for order, fit in fits.items()}
        return {order: tuple(curve.tolist()) for order, curve in errors.items()}, slopes


def floquet_test(
    computed: Coefficients, space: Space, given: Mapping[str, float], allowance: float
) -> FloquetTest:
    """Test the coefficients `computed` on `space`, with those `given` in their place.

    The slopes need thirteen digits of this very discretisation, so a given value that is within
    `allowance` of the computed one takes its digits. Any other is tested as it stands.
    """
    reference = _Reference(computed, space)
    wrong = {
        name: value
        for name, value in given.items()
        if abs(value - computed.terms[name]) > allowance
    }
    tested = replace(computed, terms={**computed.terms, **wrong})
    orders = range(1, computed.order + 1)
    failures = []
    try:
        # What it would warn of is among the discrepancies.
        with warnings.catch_warnings(action="ignore", category=HorbcWarning):
            walls = {n: passive_wall(tested, n).response for n in orders[:HIGHEST_WALL_ORDER]}
    except InputError:
        walls = {}
        failures.append("no passive wall has these coefficients")
    errors, slopes = reference.curves({n: partial(tested.response, order=n) for n in orders})
    passive_errors, passive_slopes = reference.curves(walls)
    failures += [
        f"the {model} of order {order} has slope {slope:z.2f}"
        for model, found in (("series", slopes), ("passive wall", passive_slopes))
        for order, slope in found.items()
        if slope is not None and not slope >= order - SLOPE_TOLERANCE
    ]
    failures += [
        f"{name} is off by {value - computed.terms[name]:+.2e}" for name, value in wrong.items()
    ]
    discrepancies = [
        Discrepancy(
            name, value, computed.terms[name], _matters_below(reference, computed, name, value)
        )
        for name, value in wrong.items()
    ]
    return FloquetTest(
        computed.outline.name,
        tuple(reference.epsilons.tolist()),
        errors,
        slopes,
        passive_errors,
        passive_slopes,
        reference.round_off,
        tuple(discrepancies),
        tuple(failures),
    )


def _matters_below(
    reference: _Reference, computed: Coefficients, name: str, value: float
) -> float | None:
    """The ε, at most 1, where this one wrong term costs as much as cutting the series does."""
    order, probe = computed.order, 1e-2
    if name in NONLINEAR or name in QUADRATIC or order_of(name) > order:
        return None
    right = partial(computed.response, order=order)
    truncation = reference.fit(right)
    if truncation is None:
        return 1.0
    wrong = replace(computed, terms={**computed.terms, name: value}).response(
        *mode_at(probe), order
    )
    own_slope = order_of(name) - 1
    own_factor = homogenisation_error(probe, wrong, right(*mode_at(probe))) / probe**own_slope
    slope, factor = truncation
    return min(1.0, (own_factor / factor) ** (1 / max(slope - own_slope, 1)))
