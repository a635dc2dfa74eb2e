"""What a drawing shows, whatever its format."""

from dataclasses import dataclass
from typing import Any

from horbc_core.errors import InputError
from horbc_core.shapes.path import Path

MAX_SHAPES = 100_000
MAX_COPIES = 20_000
MAX_POINTS = 1_000_000
WHITE = "#ffffff"

Area = Any  # a shapely geometry


@dataclass(frozen=True)
class Pen:
    """A stroke's width and corners. `stretch` is the 2 × 2 map, by rows, that it is drawn under."""

    width: float
    join: str = "mitre"
    cap: str = "flat"
    mitre_limit: float = 4
    stretch: tuple[float, ...] = (1, 0, 0, 1)
    # From this share of the period on, the width is part of the shape and no mere line weight.
    solid_from: float = 0.05

    @property
    def shown_width(self) -> float:
        a, b, c, d = self.stretch
        return float(self.width * abs(a * d - b * c) ** 0.5)


@dataclass(frozen=True, eq=False)
class Mark:
    """One shape. If it is filled, its closed paths bound an area."""

    paths: tuple[Path, ...]
    fill: str | None = None  # the colour
    even_odd: bool = False
    pen: Pen | None = None
    clip: Area = None
    is_guide: bool = False  # dashed, or otherwise marked as no edge of the part


@dataclass(frozen=True)
class Drawing:
    marks: list[Mark]  # in the order of painting
    precision: float = 0.0
    unit: str | None = None
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    layers: tuple[str, ...] = ()
    page: Area = None


def check_size(shapes: int, points: int, copies: int = 0) -> None:
    """Refuse a drawing by what it would hold with all its copies made."""
    for count, limit, what in (
        (shapes, MAX_SHAPES, "shapes"),
        (points, MAX_POINTS, "points"),
        (copies, MAX_COPIES, "copied shapes"),
    ):
        if count > limit:
            raise InputError(
                f"with its copies expanded the drawing has more than {limit:,} {what}, which is "
                "the limit; a few periods are enough"
            )
