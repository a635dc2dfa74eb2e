"""Boundary rows of a riblet wall for the Fourier modes of a spectral code. See README.md.

Wavenumbers may be arrays. Every vector then has the modes' shape in front of its own length.
Components are in the host's order x, y, z, and ' is the derivative along its normal axis:

    trace         (u, v, w, u', v', w', pressure over density) on the wall
    normal_trace  (un, un', un'', un''', eta, eta'): wall-normal velocity and vorticity
    force         body force per mass on the wall
    history       what is known of the state's step:  shift * state - rate = history
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray
from riblet_constants import AXES, FOURIER_SIGN, GROOVE_DEPTH, ORIENTATION, PASSIVE, SPACING
from riblet_constants import STAMP as _STAMP
from riblet_law import wall_law

__all__ = ["LOWER", "STAMP", "STATE_SIZE", "UPPER", "check_stamp", "setup", "setup_harmonic"]

LOWER, UPPER = 1, 2
STATE_SIZE = 4
STAMP = tuple(_STAMP.values())

_ALONG, _ACROSS, _NORMAL = AXES
# With the normal these make a right-handed triple, which fixes the sign of eta.
_FIRST, _SECOND = (_NORMAL + 1) % 3, (_NORMAL + 2) % 3


def setup(wall: int, k1: ArrayLike, k2: ArrayLike, nu: float, shift: float) -> "Mode":
    """A wall for the implicit stage  shift * u - nu * laplacian(u) + grad(pressure) = r.

    k1 and k2 are the wavenumbers of the two wall-parallel axes, in the order x, y, z.
    """
    _require(PASSIVE, "the series cannot be time-stepped; export the passive model")
    _require(np.isrealobj(shift) and np.all(np.asarray(shift) >= 0), "shift must not be negative")
    return Mode(wall, k1, k2, nu, shift)


def setup_harmonic(
    wall: int, k1: ArrayLike, k2: ArrayLike, nu: float, growth: ArrayLike, frequency: ArrayLike
) -> "Mode":
    """A wall for fields that vary as exp((growth + i frequency) t). Its history is zero."""
    return Mode(wall, k1, k2, nu, np.asarray(growth) + 1j * np.asarray(frequency))


def check_stamp(saved: ArrayLike) -> None:
    """Refuse a state that was saved with another `STAMP`."""
    stamp = np.ravel(saved)
    _require(not np.any(stamp[:1] > STAMP[0]), "the saved state has a newer format")
    same = len(stamp) == len(STAMP) and np.allclose(stamp, STAMP, rtol=1e-5, atol=0)
    _require(same, "the saved state belongs to another wall")


class Mode:
    """What `setup` and `setup_harmonic` return. It never changes, and holds no state."""

    def __init__(self, wall: int, k1: ArrayLike, k2: ArrayLike, nu: float, shift: ArrayLike):
        _require(wall in (LOWER, UPPER), "wall must be the lower or the upper one")
        _require(0 < nu < np.inf, "nu must be positive")
        k1, k2, self._shift = np.broadcast_arrays(k1, k2, shift)
        _require(np.all(np.isfinite([k1, k2, self._shift])), "k1, k2 and shift must be finite")
        self._nu = nu
        self._derivative = np.zeros((3, *k1.shape), complex)
        self._derivative[sorted(AXES[:2])] = 1j * FOURIER_SIGN * np.array([k1, k2])
        self._k_squared = k1**2 + k2**2
        orientation = ORIENTATION[wall - 1]
        self._signs = np.array([1, orientation or 1, 1 if wall == LOWER else -1])
        self._depth = abs(orientation) * GROOVE_DEPTH * SPACING
        law = wall_law(
            np.asarray(SPACING * self._derivative[_ALONG]),
            np.asarray(SPACING * self._derivative[_ACROSS] * self._signs[1]),
            np.asarray(self._shift * SPACING**2 / nu),
        )
        self._velocity, self._state, self._rate = (abs(orientation) * matrix for matrix in law)

    def rows(self) -> NDArray:
        """The 3 x 7 matrix of  rows @ trace = rhs,  which replaces u = v = w = 0."""
        return np.stack([self._residual(unit) for unit in np.eye(7)], axis=-1)

    def rhs(self, history: ArrayLike, force: ArrayLike) -> NDArray:
        return self._to_host(self._apply(self._velocity, 0, force, self._scaled(history)))

    def vorticity_rows(self) -> NDArray:
        """The 3 x 6 matrix on `normal_trace` that replaces un = un' = eta = 0."""
        traces = [self.vorticity_trace(unit, 0) for unit in np.eye(6)]
        return np.stack([self._to_normal(self._residual(trace)) for trace in traces], axis=-1)

    def vorticity_rhs(self, history: ArrayLike, force: ArrayLike, source: ArrayLike) -> NDArray:
        """`source` is the wall-parallel divergence of the stage's r on the wall."""
        known = self._residual(self.vorticity_trace(0, source))
        return self._to_normal(self.rhs(history, force) - known)

    def vorticity_trace(self, normal_trace: ArrayLike, source: ArrayLike) -> NDArray:
        """The `trace` of a solved stage, with the pressure from the wall-parallel momentum."""
        _require(np.all(self._k_squared != 0), "the mean mode takes the primitive rows")
        w, w1, w2, w3, eta, eta1 = self._components(normal_trace, 6)
        d1, d2, k_squared = self._derivative[_FIRST], self._derivative[_SECOND], self._k_squared
        trace = {}
        for start, (value, slope, vorticity) in ((0, (w, w1, eta)), (3, (w1, w2, eta1))):
            trace[start + _NORMAL] = value
            trace[start + _FIRST] = (d1 * slope + d2 * vorticity) / k_squared
            trace[start + _SECOND] = (d2 * slope - d1 * vorticity) / k_squared
        trace[6] = (self._nu * (w3 - k_squared * w1) - self._shift * w1 - source) / k_squared
        return _vector(*(trace[index] for index in range(7)))

    def update(self, history: ArrayLike, force: ArrayLike, trace: ArrayLike) -> NDArray:
        """The state at the end of a solved stage."""
        return self._apply(self._state, trace, force, self._scaled(history))

    def rate(self, state: ArrayLike, force: ArrayLike, trace: ArrayLike) -> NDArray:
        """The time derivative of the state, for the explicit part of a scheme."""
        return self._nu / SPACING**2 * self._apply(self._rate, trace, force, state)

    def groove_flux(self, state: ArrayLike) -> NDArray:
        """The volume flux below the crests, per length of wall."""
        _require(PASSIVE, "the series has no groove flux; export the passive model")
        _, _, along, across = self._components(state, STATE_SIZE)
        return SPACING * self._to_host(_vector(along, across, 0))

    def wall_force(
        self, state: ArrayLike, force: ArrayLike, trace: ArrayLike, momentum_flux: ArrayLike
    ) -> NDArray:
        """The mean wall-parallel force of the fluid on the wall, per area and density.

        It takes the mean mode; `momentum_flux` is the mean of (u, v, w) * un on the wall.
        """
        _require(np.all(self._k_squared == 0), "the wall force takes the mean mode")
        stress = self._nu * np.asarray(trace)[..., 3:6] - momentum_flux
        gain = self.groove_flux(self.rate(state, force, trace))
        total = (self._signs[2] * stress + self._depth * np.asarray(force) - gain).real
        total[..., _NORMAL] = 0
        return total

    def _scaled(self, history: ArrayLike) -> NDArray:
        return SPACING**2 / self._nu * np.asarray(history)

    def _components(self, vector: ArrayLike, length: int) -> NDArray:
        shape = np.broadcast_shapes(np.shape(vector), (*self._shift.shape, length))
        return np.moveaxis(np.broadcast_to(vector, shape), -1, 0)

    def _apply(
        self, matrix: NDArray, trace: ArrayLike, force: ArrayLike, memory: ArrayLike
    ) -> NDArray:
        """One of the law's matrices times its inputs, taken to the wall's frame and units."""
        t, f, d = self._components(trace, 7), self._components(force, 3), self._derivative
        _, across, inward = self._signs
        inputs = _vector(
            SPACING * inward * t[3 + _ALONG],
            SPACING * inward * across * t[3 + _ACROSS],
            -SPACING * (d[_ALONG] * t[_ALONG] + d[_ACROSS] * t[_ACROSS]),
            SPACING / self._nu * t[6],
            SPACING**2 / self._nu * f[_ALONG],
            SPACING**2 / self._nu * across * f[_ACROSS],
            *self._components(memory, STATE_SIZE),
        )
        return np.einsum("...ij,...j->...i", matrix, inputs)

    def _residual(self, trace: NDArray) -> NDArray:
        return trace[..., :3] - self._to_host(self._apply(self._velocity, trace, 0, 0))

    def _to_host(self, vector: NDArray) -> NDArray:
        return (self._signs * vector)[..., np.argsort(AXES)]

    def _to_normal(self, velocity: NDArray) -> NDArray:
        """(un, un', eta) of a velocity on the wall."""
        u, d = self._components(velocity, 3), self._derivative
        slope = -(d[_FIRST] * u[_FIRST] + d[_SECOND] * u[_SECOND])
        return _vector(u[_NORMAL], slope, d[_FIRST] * u[_SECOND] - d[_SECOND] * u[_FIRST])


def _vector(*components: ArrayLike) -> NDArray:
    return np.stack(np.broadcast_arrays(*components), axis=-1)


def _require(condition: object, complaint: str) -> None:
    if not condition:
        raise ValueError(f"riblet wall: {complaint}")
