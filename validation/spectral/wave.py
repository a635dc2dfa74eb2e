"""The Floquet test of the spectral and Dedalus hosts.

A channel of unit height has riblets on one wall, and its other wall moves as an oblique travelling
wave. A host is stepped from rest until it repeats. Its flow is held against the exact flows over
the wall model and over the resolved riblet.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from horbc.adapters.request import ExportRequest
from horbc.validation.exports import request_for
from horbc.validation.hosts import Check, at_least, at_most
from horbc_core.arrays import Array
from horbc_core.cell.resolved import resolved_response
from horbc_core.coefficients import Coefficients
from horbc_core.power_series import Symbols
from horbc_core.wall.flat_flow import state_of, swap_pressure, transfer

ALPHA, BETA, OMEGA = 1.3, 2.1, 5.0  # the frequency is over the viscosity
VISCOSITY = 0.7
_MOTION = np.array([1, 0.7j, 0.4])
_DISTANCES = np.array([0, 0.25, 0.5, 0.75])
_SPACINGS = (0.8, 0.4, 0.2, 0.1, 0.05, 0.025)
_MODEL_TOLERANCE = 1e-8
_SLOPE_MARGIN = 0.1
_RESOLVED_TOLERANCE = 1e-7


@dataclass(frozen=True)
class Wave:
    """The problem in a host's axes, for an export that has riblets on one wall.

    The channel runs from −1/2 to 1/2, and the flow is the real part of
    amplitude · exp(i (ν·OMEGA·t + wavenumbers · x)).
    """

    request: ExportRequest

    @property
    def inward(self) -> int:
        return 1 if self.request.walls == "lower" else -1

    @property
    def wavenumbers(self) -> Array:
        return self._to_host(np.array([-ALPHA, -BETA, 0]))

    @property
    def motion(self) -> Array:
        """The amplitude of the smooth wall."""
        return self._to_host(_MOTION)

    @property
    def heights(self) -> Array:
        """Where a host reads its amplitude, which has the shape (heights, 3)."""
        return self.inward * (_DISTANCES - 0.5)

    @property
    def model_flow(self) -> Array:
        """The exact amplitude over the wall model. It is of size 1."""
        wall = self.request.wall if self.inward > 0 else self.request.upper_wall
        return self._to_host(_exact_flow(wall.response(ALPHA, BETA, OMEGA)))

    def _to_host(self, vectors: Array) -> Array:
        return (vectors * [1, 1, self.inward])[..., np.argsort(self.request.axis_indices)]


@dataclass(frozen=True)
class _Rung:
    """The flow over the resolved riblet at one spacing. Errors are over the riblet's effect."""

    flow: Array
    effect: float
    floor: float  # ten times what the error of the coefficients alone could do

    @classmethod
    def at(cls, coefficients: Coefficients, s: float) -> "_Rung":
        mode = (s * ALPHA, s * BETA, s**2 * OMEGA)
        response = s * resolved_response(coefficients.outline, *mode, _RESOLVED_TOLERANCE)
        doubt = s * max(coefficients.error_estimate, _RESOLVED_TOLERANCE) * np.diag([1, 1, 0])
        flow = _exact_flow(response)
        blur = float(np.linalg.norm(_exact_flow(response + doubt) - flow))
        effect = float(np.linalg.norm(flow - _exact_flow(0 * response))) + blur
        return cls(flow, effect, 10 * blur / effect)

    def error(self, flow: Array) -> float:
        return float(np.linalg.norm(flow - self.flow)) / self.effect


def _exact_flow(response: Array) -> Array:
    """The amplitude over a wall with this M, in the wall's frame."""
    symbols = Symbols.of_mode(ALPHA, BETA, OMEGA)
    states = swap_pressure(symbols, state_of(response))
    state = states @ np.linalg.solve(transfer(symbols, 1.0)[:3] @ states, _MOTION)
    return np.array([transfer(symbols, z)[:3] @ state for z in _DISTANCES])


Host = Callable[[Wave], Array]


def floquet_checks(
    coefficients: Coefficients, host: Host, label: str, *, quick: bool
) -> tuple[list[Check], dict[int, float]]:
    """The host's checks, and its slopes against the resolved riblet by order."""
    rungs = [_Rung.at(coefficients, spacing) for spacing in _SPACINGS]
    checks, slopes, model_errors = [], {}, []
    for order in (1, 2, 3):
        waves = [Wave(request_for(coefficients, order, s, walls="lower")) for s in _SPACINGS]
        # The slope is read at the smallest spacings whose error the coefficients' own cannot blur.
        clear = [r.error(wave.model_flow) > r.floor for r, wave in zip(rungs, waves, strict=True)]
        count = int(np.cumprod(clear).sum())
        errors = []
        for i in range(count)[-2 if quick else -3 :] if count >= 2 else [count]:
            amplitude = host(waves[i])
            model_errors.append(abs(amplitude - waves[i].model_flow).max())
            errors.append(rungs[i].error(amplitude))
        name = f"{label}order {order} against the resolved riblet"
        if count >= 2:
            slopes[order] = slope = float(np.log2(errors[-2] / errors[-1]))
            least = order - _SLOPE_MARGIN
            checks.append(at_least(f"{name}: slope", slope, least))
        else:
            checks.append(
                at_most(f"{name}: error, too small for a slope", errors, rungs[count].floor)
            )
    checks.append(at_most(f"{label}error against the wall model", model_errors, _MODEL_TOLERANCE))
    return checks, slopes


def transformation_check(
    coefficients: Coefficients, host: Host, options: Iterable[dict[str, Any]]
) -> Check:
    waves = [Wave(request_for(coefficients, 3, _SPACINGS[1], **each)) for each in options]
    errors = [abs(host(wave) - wave.model_flow).max() for wave in waves]
    return at_most(f"{len(waves)} choices of axes and wall: error", errors, _MODEL_TOLERANCE)
