"""Growth rates of fluid at rest in a channel, with a homogenised wall below and no slip above."""

import math
import warnings
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.interpolate import BSpline
from scipy.linalg import block_diag

from horbc_core.arrays import Array
from horbc_core.cell.polynomials import gauss
from horbc_core.coefficients import Coefficients
from horbc_core.errors import ToleranceWarning
from horbc_core.wall.model import WallModel

DEFAULT_HEIGHT = 3.0
# The (α, β) on which the series is judged when none is named.
SERIES_MODES = ((0.1, 0.0), (1.0, 0.0), (0.0, 1.0))
_DEGREE = 7


@dataclass(frozen=True, eq=False)
class WallEquations:
    """(steady + σ·unsteady) · (u, v, w, t, X) = 0 on the wall, X being any state of its own."""

    alpha: float
    beta: float
    steady: Array
    unsteady: Array
    slip: float  # its shortest length


def passive_equations(wall: WallModel, alpha: float, beta: float) -> WallEquations:
    resistance, direct, drive = wall.symbols(-1j * alpha, -1j * beta)
    # The state's fields can differ in size by many powers of ten.
    unit = abs(np.diag(resistance)) ** -0.5
    resistance, drive = resistance * np.outer(unit, unit), drive * unit[:, None]
    steady = np.block([[np.eye(3), -direct, -drive.conj().T], [0 * drive, -drive, resistance]])
    unsteady = np.zeros_like(steady)
    unsteady[3:, 6:] = wall.inertia * np.outer(unit, unit)
    return WallEquations(alpha, beta, steady, unsteady, 1 / wall.resistance[0, 1, 1])


def series_equations(
    coefficients: Coefficients, order: int, alpha: float, beta: float
) -> WallEquations:
    """For orders up to 4, which are linear in σ."""
    still = coefficients.response(alpha, beta, 0, order)
    per_rate = coefficients.response(alpha, beta, -1j, order) - still
    inputs = np.hstack([np.outer([0, 0, 1j], [alpha, beta, 0]), np.diag([1, 1, -1])])
    steady = np.eye(3, 6) - still @ inputs
    return WallEquations(alpha, beta, steady, -per_rate @ inputs, coefficients.terms["a1"])


@lru_cache(maxsize=64)
def _splines(height: float, octaves: int, density: int) -> tuple[list[Array], Array]:
    """Gram matrices of splines graded to the wall and their two slopes, and their wall values."""
    graded = np.geomspace(2.0**-octaves, 0.25, density * (octaves - 2) + 1)
    breaks = height * np.r_[0, graded, np.linspace(0.25, 1, 3 * density + 1)[1:]]
    knots = np.r_[[0] * _DEGREE, breaks, [height] * _DEGREE]
    # Two sums of middling width carry the wall's value and slope. With the thinnest splines for
    # that, a smooth flow would lose its digits, and with the widest a thin layer would.
    centres = np.convolve(knots[1:-1], np.ones(_DEGREE) / _DEGREE, "valid")
    near = centres < breaks[len(graded) // 2]
    combinations = np.eye(len(centres))
    combinations[:, 0], combinations[:, 1] = near, near * centres
    splines = BSpline(knots, combinations, _DEGREE)
    nodes, weights = gauss(_DEGREE + 1)
    z = (breaks[:-1, None] + np.outer(np.diff(breaks), nodes)).ravel()
    weights = np.outer(np.diff(breaks), weights).ravel()
    return [splines(z, n).T * weights @ splines(z, n) for n in range(3)], np.eye(2, len(centres))


def _channel(alpha: float, beta: float, height: float, octaves: int, density: int) -> list[Array]:
    """Mass, stiffness and wall velocity of a divergence-free Galerkin basis."""
    (value, slope, curvature), (on_wall, slope_on_wall) = _splines(height, octaves, density)
    k = math.hypot(alpha, beta)
    cosine, sine = (alpha / k, beta / k) if k else (1, 0)
    # Across the wave the velocity itself is free; along it, a stream function is.
    across = [
        value[:-1, :-1],
        (slope + k**2 * value)[:-1, :-1],
        np.outer([-sine, cosine, 0], on_wall[:-1]),
    ]
    along = [*across[:2], np.outer([1, 0, 0], on_wall[:-1])]
    if k:
        along = [
            (slope + k**2 * value)[:-2, :-2],
            (curvature + 2 * k**2 * slope + k**4 * value)[:-2, :-2],
            (np.outer([cosine, sine, 0], slope_on_wall) + np.outer([0, 0, 1j * k], on_wall))[
                :, :-2
            ],
        ]
    mass, stiffness = (block_diag(along[n], across[n]) for n in (0, 1))
    unit = np.diag(stiffness) ** -0.5
    trace = np.hstack([along[2], across[2]])
    return [mass * np.outer(unit, unit), stiffness * np.outer(unit, unit), trace * unit]


def _largest_rate(wall: WallEquations, height: float, density: int) -> float:
    k = math.hypot(wall.alpha, wall.beta)
    sharpest = max(k, 10 / height, 1 / max(wall.slip, 1e-3))
    octaves = math.ceil(math.log2(30 * sharpest * height))
    mass, stiffness, trace = _channel(wall.alpha, wall.beta, height, octaves, density)
    size, rows = len(mass), len(wall.steady)
    steady, unsteady = np.zeros((2, size + rows, size + rows), dtype=complex)
    steady[:size, :size], unsteady[:size, :size] = stiffness, mass
    steady[:size, size : size + 3] = trace.conj().T
    for whole, part in ((steady, wall.steady), (unsteady, wall.unsteady)):
        whole[size:] = np.hstack([part[:, :3] @ trace, part[:, 3:]])
    if not k:
        steady[size + 2, size + 2] = 1  # a uniform pressure does nothing; set it to zero
    # Shifting and inverting sends the constraints' infinite rates to zero, where they are dropped.
    shift = (1 + 1j) * sharpest**2
    shifted = steady + shift * unsteady
    row_size = abs(shifted).max(axis=1, keepdims=True)
    inverted = np.linalg.eigvals(np.linalg.solve(shifted / row_size, unsteady / row_size))
    rates = shift - 1 / inverted[abs(inverted * shift) > 1e-4]
    return float(rates.real.max())


def growth_rate(wall: WallEquations, height: float = DEFAULT_HEIGHT) -> float:
    """The largest growth rate, in ν/s², checked on a grid twice as fine."""
    coarse, fine = (_largest_rate(wall, height, density) for density in (1, 2))
    if abs(fine - coarse) > 1e-2 * abs(fine):
        message = (
            f"the growth rate at (α, β) = ({wall.alpha:g}, {wall.beta:g}) is not converged: "
            f"{coarse:.4g} on one grid and {fine:.4g} on a finer one"
        )
        warnings.warn(message, ToleranceWarning, stacklevel=2)
    return fine


def series_growth_rate(coefficients: Coefficients, order: int) -> float:
    return max(growth_rate(series_equations(coefficients, order, *mode)) for mode in SERIES_MODES)
