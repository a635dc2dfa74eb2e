"""The drag law, and the resolved runs that it is calibrated on. docs/drag.md explains it."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from horbc_core.arrays import Array

KAPPA = 0.41
CALIBRATION_FILE = Path(__file__).with_name("calibration.json")
# The bluntest riblets that were run have this (h1 − a1)/ℓg. Below it the loss fades with the gain,
# so that a wall that is all but flat has neither.
_BLUNTEST = 0.1


@dataclass(frozen=True)
class Law:
    """The theory's gain fades from ℓg⁺ = `fading` on, and a rough wall's loss begins at `rough`."""

    fading: float
    rough: float
    yaw_factor: float

    def parts(self, lg_plus: ArrayLike, merit: ArrayLike, yaw: ArrayLike) -> tuple[Array, Array]:
        """The gain and the loss in ΔU⁺, for riblets whose (h1 − a1)/ℓg is `merit`."""
        size, angle = np.asarray(lg_plus, dtype=float), np.radians(yaw)
        felt = size * (1 + self.yaw_factor * np.sin(angle) ** 2)
        gain = np.multiply(merit, size) * np.cos(2 * angle) / (1 + (felt / self.fading) ** 5)
        loss = np.log1p((felt / self.rough) ** 3) / (3 * KAPPA)
        return gain, loss * np.minimum(np.divide(merit, _BLUNTEST), 1)

    def shift(self, lg_plus: ArrayLike, merit: ArrayLike, yaw: ArrayLike) -> Array:
        gain, loss = self.parts(lg_plus, merit, yaw)
        return gain - loss


@dataclass(frozen=True)
class Calibration:
    law: Law
    runs: tuple[dict[str, Any], ...]

    def span(self, name: str) -> tuple[float, float]:
        values = [run[name] for run in self.runs]
        return min(values), max(values)


@cache
def calibration() -> Calibration:
    document = json.loads(CALIBRATION_FILE.read_bytes())
    return Calibration(Law(**document["law"]), tuple(document["runs"]))


def fitted_law(runs: Sequence[dict[str, Any]]) -> Law:
    """By least squares. The runs' errors differ mostly by chance, so all weigh the same."""
    from scipy.optimize import least_squares

    *inputs, shifts = ([run[name] for run in runs] for name in ("lg_plus", "merit", "yaw", "shift"))
    fit = least_squares(lambda x: Law(*x).shift(*inputs) - shifts, (15, 20, 3), bounds=(0, 100))
    return Law(*fit.x.tolist())
