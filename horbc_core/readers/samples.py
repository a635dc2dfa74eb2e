"""What the readers hand on: a file's points, and the outline that was made of them."""

from dataclasses import dataclass, replace

import numpy as np

from horbc_core.arrays import Array
from horbc_core.errors import InputError
from horbc_core.readers.options import ReadOptions
from horbc_core.shapes.outline import Outline
from horbc_core.units import METRES, format_length


@dataclass(frozen=True, eq=False)
class Samples:
    """(y, z) as the file lists them, both in `unit`. A dropout is NaN."""

    points: Array
    unit: str | None = None
    notes: tuple[str, ...] = ()
    lines: Array | None = None  # of the file, for messages
    warnings: tuple[str, ...] = ()  # why the outline may not be the riblet that was meant

    def summary(self) -> str:
        sound = self.points[np.isfinite(self.points).all(axis=1)]
        spans = np.ptp(sound, axis=0) if len(sound) else (0, 0)
        length, relief = (format_length(span, self.unit) for span in spans)
        missing = len(self.points) - len(sound)
        count = f"{len(self.points):,} points" + f" ({missing:,} missing or NaN)" * bool(missing)
        return f"{count} that span {length} in y and {relief} in z"

    def noting(self, *notes: str) -> "Samples":
        return replace(self, notes=(*self.notes, *notes))

    def warning(self, *warnings: str) -> "Samples":
        return replace(self, warnings=(*self.warnings, *warnings))


@dataclass(frozen=True, eq=False)
class Reading:
    outline: Outline
    source: Samples | None = None
    folded: Array | None = None  # a trace's points, laid over the outline
    periods: tuple[Outline, ...] = ()  # some single periods of a trace


def in_one_unit(
    points: Array, found: tuple[str | None, str | None], options: ReadOptions
) -> Samples:
    """Samples in the unit of y. `found` holds what the file gives as the units of y and z."""
    across, up = options.unit_pair() or found
    if across == up:
        return Samples(points, across if across in METRES else None)
    if across is None or up is None or across not in METRES or up not in METRES:
        raise InputError(
            f"the unit of y is {across or 'not given'} and that of z is {up or 'not given'}; "
            "state both, as in --units mm,um"
        )
    scaled = points * np.array([1, METRES[up] / METRES[across]])
    return Samples(scaled, across, (f"converted z from {up} to {across}, the unit of y",))
