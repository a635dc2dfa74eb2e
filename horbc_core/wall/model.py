"""The passive wall: the one description that every target renders."""

from dataclasses import dataclass, replace

import numpy as np

from horbc_core.arrays import Array

# Powers of (∂x, ∂y) that go with each slice of `resistance` and `compliance`.
SURFACE_DERIVATIVES = ((0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2))


@dataclass(frozen=True, eq=False)
class WallModel:
    """A flat wall with a state of its own, in its frame: x along the riblets, z into the fluid.

    With p the pressure and f the body force per volume, both over the dynamic viscosity,

        t = (u_z, v_z, w_z − p),   w_z = −(u_x + v_y)
        F = (t_x, t_y, ∂x t_z + f_x, ∂y t_z + f_y)
        (Σ resistance[d] ∂^d + inertia ∂t/ν) X = F,   X = (X_u, X_v, q_x, q_y)
        (u, v) = (X_u, X_v) + Σ compliance[d] ∂^d (t_x, t_y)
        w = −(∂x q_x + ∂y q_y)

    where d runs over `SURFACE_DERIVATIVES` and q is the volume flux inside the grooves. A wall
    without q (order 1, or flat stripes) keeps the first two rows of X and F, and has w = 0.
    Lengths are in the unit of `spacing`.
    """

    order: int
    spacing: float
    resistance: Array  # (6, fields, fields)
    inertia: Array  # (fields, fields); zero at order 1, else positive definite
    compliance: Array  # (6, 2, 2); only second derivatives, and only at order 3
    groove_area: float  # in one period

    @property
    def fields(self) -> int:
        return len(self.inertia)

    @property
    def groove_depth(self) -> float:
        """Volume of fluid below the crests per area of wall."""
        return self.groove_area / self.spacing

    def scaled(self, spacing: float) -> "WallModel":
        """The same wall with another riblet spacing."""
        ratio = spacing / self.spacing
        per_field = ratio ** np.array([0.5, 0.5, 1.5, 1.5])[: self.fields]
        per_entry = np.outer(per_field, per_field)
        per_derivative = ratio ** np.sum(SURFACE_DERIVATIVES, axis=1)[:, None, None]
        return replace(
            self,
            spacing=spacing,
            resistance=self.resistance * per_derivative / per_entry,
            inertia=self.inertia * ratio**2 / per_entry,
            compliance=self.compliance * per_derivative * ratio,
            groove_area=self.groove_area * ratio**2,
        )

    def mirrored(self) -> "WallModel":
        """The wall of the riblet reflected in y. It differs only for asymmetric riblets."""
        per_field = np.array([1, -1, 1, -1])
        per_entry = np.outer(per_field, per_field)
        per_derivative = (-1) ** np.array(SURFACE_DERIVATIVES)[:, 1, None, None]
        kept = per_entry[: self.fields, : self.fields]
        return replace(
            self,
            resistance=self.resistance * per_derivative * kept,
            inertia=self.inertia * kept,
            compliance=self.compliance * per_derivative * per_entry[:2, :2],
        )

    def symbols(self, a: complex, b: complex) -> tuple[Array, Array, Array]:
        """(R, C, E) for a mode with ∂x = a and ∂y = b:  (R + σ·inertia) X = E t  (plus f), and
        (u, v, w) = C t + Eᴴ X.
        """
        factors = np.array([a**i * b**j for i, j in SURFACE_DERIVATIVES], dtype=complex)
        direct = np.zeros((3, 3), dtype=complex)
        direct[:2, :2] = np.tensordot(factors, self.compliance, 1)
        drive = np.array([[1, 0, 0], [0, 1, 0], [0, 0, a], [0, 0, b]], complex)
        return np.tensordot(factors, self.resistance, 1), direct, drive[: self.fields]

    def mobility(self, alpha: float, beta: float, omega: complex) -> Array:
        """K with (u, v, w) = K t for the mode exp(i(ωt − αx − βy)), ω being frequency over ν."""
        resistance, direct, drive = self.symbols(-1j * alpha, -1j * beta)
        state = np.linalg.solve(resistance + 1j * omega * self.inertia, drive)
        return direct + drive.conj().T @ state

    def response(self, alpha: float, beta: float, omega: complex) -> Array:
        """M with (u, v, w) = M (u_z, v_z, p) for the same mode."""
        return response_from_mobility(self.mobility(alpha, beta, omega), alpha, beta)


def response_from_mobility(mobility: Array, alpha: float, beta: float) -> Array:
    """Change a wall's inputs from t = (u_z, v_z, w_z − p) to (u_z, v_z, p)."""
    w_z = np.array([1j * alpha, 1j * beta, 0])
    return np.linalg.solve(np.eye(3) - np.outer(mobility[:, 2], w_z), mobility * [1, 1, -1])
