"""What a user can say about a file that does not say it itself."""

import re
from dataclasses import dataclass
from numbers import Real

from horbc_core.errors import InputError
from horbc_core.units import METRES, parse_length, parse_quantity, parse_unit

Length = tuple[float, str | None]  # in metres if the second is "m", or else in the file's unit


def in_file_unit(length: Length, unit: str | None, what: str) -> float:
    if not (length[1] and length[0]):
        return length[0]
    if unit is None:
        raise InputError(f"{what} has a unit and the file has none; give it with --units")
    return length[0] / METRES[unit]


@dataclass(frozen=True)
class ReadOptions:
    """Each field is the command-line option of the same name."""

    columns: str | None = None
    units: str | None = None
    decimal: str | None = None
    skip_rows: int = 0
    sheet: str | None = None
    layer: str | None = None
    plane: str | None = None
    fluid: str | None = None
    period: str | float | None = None
    read_as: str | None = None
    simplify: float | None = None
    pixel_size: str | float | None = None
    stylus_radius: str | float | None = None
    stylus_angle: float | None = None

    def __post_init__(self) -> None:
        for name in ("columns", "units", "pixel_size"):
            if isinstance(pair := getattr(self, name), tuple | list):
                object.__setattr__(self, name, ",".join(map(str, pair)))
        choices = {
            "decimal": ("point", "comma"),
            "fluid": ("above", "below"),
            "read_as": ("outline", "trace"),
            "plane": ("xy", "xz", "yx", "yz", "zx", "zy"),
        }
        for name, allowed in choices.items():
            if (value := getattr(self, name)) not in (None, *allowed):
                flag = name.replace("_", "-")
                raise InputError(f"--{flag} is one of {', '.join(allowed)}, not {value!r}")
        if self.skip_rows < 0:
            raise InputError("--skip-rows cannot be negative")
        if self.simplify is not None and not 0 < self.simplify <= 0.1:
            raise InputError("--simplify is a distance in periods, above 0 and at most 0.1")
        if self.columns is not None and not re.fullmatch("[^,]+(,[^,]+){1,2}", str(self.columns)):
            raise InputError(
                "--columns takes two numbers or headings, y then z, as in 2,3, or three for a map"
            )
        self.unit_pair()
        if self.period is not None:
            parse_length(self.period)
        self.pixel_lengths()
        if self.stylus_radius is not None and parse_quantity(self.stylus_radius)[0] < 0:
            raise InputError("--stylus-radius cannot be negative")
        angle = self.stylus_angle
        if angle is not None and not (isinstance(angle, Real) and 0 <= angle < 180):
            raise InputError("--stylus-angle is in degrees, from 0 to below 180")

    def pixel_lengths(self) -> tuple[Length, Length] | None:
        """Along a row of a matrix, and from row to row."""
        if self.pixel_size is None:
            return None
        along, _, down = str(self.pixel_size).partition(",")
        first, second = parse_length(along), parse_length(down or along)
        if first[1] != second[1]:
            raise InputError("--pixel-size has a unit on one length only; write as in 0.5um,2um")
        return first, second

    def unit_pair(self) -> tuple[str, str] | None:
        if self.units is None:
            return None
        across, _, up = self.units.partition(",")
        return parse_unit(across), parse_unit(up or across)

    def period_in(self, unit: str | None) -> float | None:
        """The stated period in a file's own unit."""
        if self.period is None:
            return None
        return in_file_unit(parse_length(self.period), unit, "--period")

    def plane_axes(self) -> tuple[int, int] | None:
        if self.plane is None:
            return None
        return "xyz".index(self.plane[0]), "xyz".index(self.plane[1])
