"""Where riblets lie on a wall: the entries `direction` and `spacing` that both walls take."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from horbc_core.errors import InputError

# The copy of a smooth run's wall shear that stays with the case's initial fields.
SHEAR_FIELD = "smoothWallShear"


@dataclass(frozen=True)
class Layout:
    """The riblets run along `direction`, `around` an axis, or as the field `follow_shear` does.

    `spacing_table` has rows (distance, spacing). The distance is measured from `origin` along
    `spacing_along`, or from the axis `spacing_radial` through it.
    """

    direction: Sequence[float] | None = None
    around: Sequence[float] | None = None
    follow_shear: Path | None = None
    origin: Sequence[float] | None = None
    spacing_table: Sequence[tuple[float, float]] = ()
    spacing_along: Sequence[float] | None = None
    spacing_radial: Sequence[float] | None = None

    def __post_init__(self) -> None:
        vectors = {
            "the riblet direction": self.direction,
            "--around": self.around,
            "--spacing-along": self.spacing_along,
            "--spacing-radial": self.spacing_radial,
        }
        for name, given in vectors.items():
            if given is not None and (len(given) != 3 or not 0 < math.hypot(*given) < math.inf):
                raise InputError(f"{name} must be a non-zero vector, not {tuple(given)}")
        if _count(self.direction, self.around, self.follow_shear) > 1:
            raise InputError("give only one of --direction, --around and --follow-shear")
        if _count(self.spacing_along, self.spacing_radial) != bool(self.spacing_table):
            raise InputError("--spacing-at goes with one of --spacing-along and --spacing-radial")
        distances = [distance for distance, _ in self.spacing_table]
        if len(distances) == 1 or not all(near < far for near, far in pairwise(distances)):
            raise InputError("give --spacing-at for two or more distances, each of them once")
        if self.origin is not None:
            if len(self.origin) != 3 or not math.isfinite(math.hypot(*self.origin)):
                raise InputError(f"--origin must be a point, not {tuple(self.origin)}")
            if self.around is None and not self.spacing_table:
                raise InputError("--origin goes with --around or --spacing-at")

    @property
    def fixed_direction(self) -> Sequence[float] | None:
        """None where it differs from face to face."""
        if _count(self.around, self.follow_shear):
            return None
        return (1, 0, 0) if self.direction is None else self.direction

    def lines(self, spacing: float) -> list[str]:
        """`spacing` holds where there is no table."""
        return [f"spacing         {self._spacing(spacing)}", f"direction       {self._direction()}"]

    def _spacing(self, uniform: float) -> str:
        rows = " ".join(map(listed, self.spacing_table))
        for kind, axis in (("along", self.spacing_along), ("radial", self.spacing_radial)):
            if axis is not None:
                return f"{{ type {kind}; {self._axis(axis)} table ({rows}); }}"
        return f"{uniform:.15g};"

    def _direction(self) -> str:
        if self.fixed_direction is not None:
            return f"{listed(self.fixed_direction)};"
        if self.around is not None:
            return f"{{ type around; {self._axis(self.around)} }}"
        return f"{{ type wallShear; field {SHEAR_FIELD}; }}"

    def _axis(self, axis: Sequence[float]) -> str:
        origin = (0, 0, 0) if self.origin is None else self.origin
        return f"axis {listed(axis)}; origin {listed(origin)};"


def listed(numbers: Sequence[float]) -> str:
    return "(" + " ".join(f"{number:.15g}" for number in numbers) + ")"


def _count(*options: object) -> int:
    return sum(option is not None for option in options)
