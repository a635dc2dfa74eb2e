"""Building the passive wall from the series. docs/passive-wall.md derives it."""

import warnings
from dataclasses import replace

import numpy as np

from horbc_core.arrays import Array
from horbc_core.coefficients import Coefficients
from horbc_core.errors import HorbcWarning, InputError
from horbc_core.power_series import ONE, SIGMA, A, B, Monomial, Symbols, as_blocks, from_blocks
from horbc_core.terms import AA, AB, BB, IDENTITIES, check_order, order_of, solved_monomials
from horbc_core.wall.flat_flow import ratio_of, state_of, swap_pressure
from horbc_core.wall.model import SURFACE_DERIVATIVES, WallModel
from horbc_core.wall.odd_terms import odd_names

HIGHEST_WALL_ORDER = 3
# A flat wall gets this slip length, which is no-slip to round-off and keeps R finite.
_LEAST_SLIP = 1e-15
# A flux in the grooves below this, per unit load, is round-off.
_LEAST_FLUX = 5e-15
# The shortest time in which a field answers, where round-off leaves it none. In s²/ν.
_QUICKEST = 1e-9
# Keeps a repaired 2×2 block this far from singular. Real riblets have 0.1 or more.
_MARGIN = 1e-3


def passive_wall(coefficients: Coefficients, order: int) -> WallModel:
    """The wall with the series' terms through `order` that cannot feed energy to the flow."""
    check_order(order, HIGHEST_WALL_ORDER, "a wall's order")
    mobility = _mobility_series(coefficients)
    allowance = max(coefficients.error_estimate, coefficients.tolerance)
    _warn_of_unused_terms(coefficients, order, allowance)
    steady = _paired(mobility, 0)
    has_flux = order > 1 and abs(steady[2:]).max() > _LEAST_FLUX
    kept = slice(4 if has_flux else 2)
    # Terms above the wall's order are free. Those up to it may move only within their error.
    third_order_allowance = allowance if order == 3 else np.inf
    steady = _definite(steady, (allowance, third_order_allowance))
    r0 = np.linalg.inv(steady[kept, kept])
    resistance = np.zeros((len(SURFACE_DERIVATIVES), *r0.shape))
    compliance = np.zeros((len(SURFACE_DERIVATIVES), 2, 2))
    inertia = np.zeros_like(r0)
    resistance[0] = r0
    if order > 1:
        lag = _definite_lag(
            -_paired(mobility, 1), _QUICKEST * np.diag(steady), third_order_allowance
        )
        inertia = r0 @ lag[kept, kept] @ r0
        n1 = _asymmetry(mobility)[:, kept, kept]
        resistance[1:3] = -r0 @ n1 @ r0
        resistance[3:] = _squared(resistance[1:3], steady[kept, kept]) / 4
    if order > 2:
        second = np.array([mobility[each][:2, :2] for each in (AA, AB, BB)])
        diffusive, compliant = _split_by_sign(second - 0.75 * _squared(n1, r0)[:, :2, :2])
        slips = np.diag(steady)[:2]
        resistance[3:, :2, :2] -= diffusive / np.outer(slips, slips)
        compliance[3:] = -compliant
    wall = WallModel(order, 1.0, resistance, inertia, compliance, coefficients.groove_area)
    if not any(coefficients.terms[name] for name in odd_names(coefficients.terms)):
        wall = _even_part(wall)
    check_passive(wall)
    return wall


def _even_part(wall: WallModel) -> WallModel:
    """Without the round-off that eigenvectors leave in a symmetric riblet's odd entries."""
    image = wall.mirrored()
    return replace(
        wall,
        resistance=(wall.resistance + image.resistance) / 2,
        inertia=(wall.inertia + image.inertia) / 2,
        compliance=(wall.compliance + image.compliance) / 2,
    )


def _warn_of_unused_terms(coefficients: Coefficients, order: int, allowance: float) -> None:
    terms = coefficients.terms
    implied = {name: sign * terms.get(other, 0.0) for name, (sign, other) in IDENTITIES.items()}
    broken = [
        name
        for name, value in implied.items()
        if order_of(name) <= order and abs(terms[name] - value) > 2 * allowance
    ]
    if broken:
        message = (
            f"the given {', '.join(broken)} break the identities that every riblet obeys; the "
            "passive wall takes the values that the identities imply"
        )
        warnings.warn(message, HorbcWarning, stacklevel=3)


def _mobility_series(coefficients: Coefficients) -> dict[Monomial, Array]:
    """The factors of K, with (u, v, w) = K t."""
    monomials, series = solved_monomials(3), coefficients.series
    response = as_blocks(monomials, np.array([series[each] for each in monomials]))
    mobility = ratio_of(swap_pressure(Symbols.formal(monomials), state_of(response)))
    return dict(zip(monomials, from_blocks(mobility), strict=True))


def _paired(mobility: dict[Monomial, Array], k: int) -> Array:
    """N0 (k = 0) or Nσ (k = 1): how (u, q_x) and (v, q_y) answer to their loads."""
    matrix = np.zeros((4, 4))
    for axis, (i, j, _) in enumerate((A, B)):
        matrix[axis, axis] = mobility[(ONE, SIGMA)[k]][axis, axis]
        matrix[axis, axis + 2] = matrix[axis + 2, axis] = mobility[i, j, k][axis, 2]
        matrix[axis + 2, axis + 2] = -mobility[2 * i, 2 * j, k][2, 2]
    return matrix


def _definite(steady: Array, allowance: tuple[float, float]) -> Array:
    """N0 with its diagonal raised to make it definite, within the (slip, flux) allowance."""
    raised = steady.copy()
    for slip, flux in ((0, 2), (1, 3)):
        raised[slip, slip] = max(steady[slip, slip], _LEAST_SLIP)
        needed = steady[slip, flux] ** 2 / raised[slip, slip] * (1 + _MARGIN)
        raised[flux, flux] = max(steady[flux, flux], needed, _LEAST_FLUX)
    if (np.diag(raised - steady) > np.repeat(allowance, 2)).any():
        raise _not_passive("steady terms")
    return raised


def _definite_lag(lag: Array, least: Array, slip_allowance: float) -> Array:
    """−Nσ with its diagonal at `least`, and its couplings, which are of order 4, cut to fit."""
    if (np.diag(lag)[:2] < -slip_allowance).any():
        raise _not_passive("unsteady terms")
    roots = np.sqrt(np.maximum(np.diag(lag), least))
    largest = np.outer(roots, roots) * (1 - _MARGIN)
    repaired = np.clip(lag, -largest, largest)
    np.fill_diagonal(repaired, roots**2)
    return repaired


def _not_passive(what: str) -> InputError:
    return InputError(
        f"no passive wall has these coefficients: its {what} would feed energy to the flow, as no "
        "riblet can. Check them with horbc validate, or use a lower order"
    )


def _asymmetry(mobility: dict[Monomial, Array]) -> Array:
    """Nx and Ny, which vanish for symmetric riblets."""
    upper = np.zeros((2, 4, 4))
    upper[0, 0, 1] = mobility[A][0, 1]
    upper[0, 0, 3] = upper[1, 0, 2] = mobility[AB][0, 2] / 2
    upper[0, 1, 2] = mobility[AA][1, 2]
    upper[1, 1, 3] = mobility[BB][1, 2]
    return upper - upper.transpose(0, 2, 1)


def _squared(first_order: Array, middle: Array) -> Array:
    """The a², ab and b² factors of (a·X + b·Y)·middle·(a·X + b·Y)."""
    x, y = first_order
    return np.array([x @ middle @ x, x @ middle @ y + y @ middle @ x, y @ middle @ y])


def _split_by_sign(second_order: Array) -> tuple[Array, Array]:
    """Write the a², ab, b² factors as k·Q·kᵀ − k·P·kᵀ, with Q and P positive semidefinite."""
    aa, ab, bb = second_order
    whole = np.block([[aa, ab / 2], [ab / 2, bb]])
    values, vectors = np.linalg.eigh((whole + whole.T) / 2)
    parts = [vectors * np.maximum(sign * values, 0) @ vectors.T for sign in (1, -1)]
    q, p = (np.array([each[:2, :2], each[:2, 2:] + each[2:, :2], each[2:, 2:]]) for each in parts)
    return q, p


def check_passive(wall: WallModel) -> None:
    """Test the finished matrices, for waves of every length and heading, in case round-off bit."""
    lengths = np.geomspace(1e-3, 1e3, 13) / wall.spacing
    waves = np.outer(lengths, np.exp(1j * np.pi * np.arange(8) / 8)).ravel()
    powers = np.array(SURFACE_DERIVATIVES)
    factors = (1j * waves.real[:, None]) ** powers[:, 0] * (1j * waves.imag[:, None]) ** powers[
        :, 1
    ]
    parts = {
        "resistance": np.tensordot(factors, wall.resistance, 1),
        "compliance": np.tensordot(factors, wall.compliance, 1),
        "inertia": wall.inertia[None],
    }
    for name, matrices in parts.items():
        size = np.sqrt(abs(np.diagonal(matrices, axis1=1, axis2=2)))
        size = size + 1e-6 * size.max(axis=1, keepdims=True) + 1e-100
        scaled = matrices / size[:, :, None] / size[:, None, :]
        skew = abs(scaled - scaled.conj().transpose(0, 2, 1)).max()
        if not (
            skew < 1e-3 and np.linalg.eigvalsh(scaled).min() > -1e-3 * (name == "compliance") - 1e-9
        ):
            raise _not_passive(name)
