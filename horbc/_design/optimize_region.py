"""The members of a family that meet the limits of manufacture."""

import numpy as np

from horbc_core.arrays import Array
from horbc_core.errors import InputError
from horbc_core.shapes.build import MAX_DEPTH
from horbc_core.shapes.families import (
    FAMILIES,
    family_outline,
    family_text,
    parameter_value,
    parse_family,
)
from horbc_core.shapes.outline import Outline
from horbc_core.shapes.tips import tip_angle, tip_radius

DEFAULT_MAX_HEIGHT = 1.0
_SLACK = 1e-7
_DECIMALS = 4


class Region:
    """The free parameters, each mapped onto [0, 1] between its `bounds`."""

    def __init__(
        self,
        family: str,
        min_tip_angle: float,
        min_tip_radius: str | float,
        max_height: str | float | None,
        spacing: str | float | None,
    ) -> None:
        self.name, written = parse_family(family)
        self.fixed = ({} if spacing is None else {"spacing": spacing}) | written
        spacing = self.fixed.get("spacing")
        self.angle = parameter_value("tip_angle", min_tip_angle, spacing)
        self.radius = parameter_value("tip_radius", min_tip_radius, spacing)
        if max_height is None:
            shape_is_given = "height" in written or (
                self.name == "triangle" and "tip_angle" in written
            )
            max_height = MAX_DEPTH if shape_is_given else DEFAULT_MAX_HEIGHT
        self.height = parameter_value("height", max_height, spacing)
        if not (0 <= self.angle < 180 and 0 <= self.radius < 0.5 and 0 < self.height <= MAX_DEPTH):
            raise InputError(
                "the limits must leave room: a tip angle from 0 to below 180 degrees, a tip radius "
                f"from 0 to below 0.5 periods, and a height above 0 and up to {MAX_DEPTH} periods"
            )
        self.bounds = self._free_parameters()
        if not self.bounds:
            raise InputError(f"{family} leaves nothing to vary among height, tip and skew")
        self._last_objection = ""

    def _free_parameters(self) -> dict[str, tuple[float, float]]:
        bounds = {
            "height": (min(0.02, self.height / 10), self.height),
            "tip_angle": (self.angle, (self.angle + 180) / 2),
            "tip_radius": (self.radius, min(self.radius + 0.1, (self.radius + 0.5) / 2)),
            "skew": (0.0, 1.0),
        }
        taken = set(self.fixed)
        if self.name == "triangle":  # height and tip_angle are one freedom
            taken |= {"height"} if "tip_angle" in taken else {"tip_angle"}
        free = FAMILIES[self.name].defaults.keys() - taken
        return {name: ends for name, ends in bounds.items() if name in free}

    def parameters(self, place: Array) -> dict[str, float]:
        """Rounded to what a drawing would say, which also keeps vanishing radii from the solver."""
        return {
            name: low
            if x <= 0
            else float(np.clip(round(low + x * (high - low), _DECIMALS), low, high))
            for x, (name, (low, high)) in zip(place.tolist(), self.bounds.items(), strict=True)
        }

    def text(self, place: Array) -> str:
        return family_text(self.name, self.fixed | self.parameters(place))

    def outline(self, text: str) -> Outline:
        return family_outline(*parse_family(text))

    def _margins(self, place: Array) -> dict[str, float]:
        outline = self.outline(self.text(place))
        return {
            f"tip angle of at least {self.angle:g} degrees": (tip_angle(outline) - self.angle)
            / 100,
            f"tip radius of at least {self.radius:g} periods": tip_radius(outline) - self.radius,
            f"height of at most {self.height:g} periods": self.height - outline.height,
        }

    def allows(self, place: Array) -> bool:
        try:
            broken = [name for name, margin in self._margins(place).items() if margin < -_SLACK]
        except InputError as error:
            self._last_objection = self._last_objection or str(error)
            return False
        if broken:
            self._last_objection = f"none has a {' and a '.join(broken)} and meets the other limits"
        return not broken

    def objection(self) -> str:
        return self._last_objection

    def met(self, place: Array) -> tuple[str, ...]:
        """The limits that a member lies on. A limit of zero is none."""
        margins = zip(
            self._margins(place).items(), (self.angle, self.radius, self.height), strict=True
        )
        return tuple(name for (name, margin), limit in margins if limit and margin < 5e-4)

    def pulled_in(self, place: Array, inside: Array) -> Array:
        """`place`, or else an allowed one on the region's edge near it."""
        place = np.clip(place, 0, 1)
        if self.allows(place):
            return place
        # Most limits are met by a lower rib, which leaves the tip as it is.
        lower = np.where([name == "height" for name in self.bounds], 0.1 * place, place)
        good = lower if self.allows(lower) else inside
        for _ in range(15):
            middle = (good + place) / 2
            good, place = (middle, place) if self.allows(middle) else (good, middle)
        return good
