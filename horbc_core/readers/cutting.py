"""Which part of a clean wall to take as its period, and what to tell the user of it."""

from dataclasses import dataclass

from horbc_core.errors import InputError
from horbc_core.readers.options import ReadOptions
from horbc_core.readers.repeats import Repeat, like_ribs, repeats
from horbc_core.readers.samples import Reading, Samples
from horbc_core.shapes.build import build_outline
from horbc_core.shapes.path import Path
from horbc_core.units import format_length

_EXACT_COPY = 1e-5
_NOTABLE_MISS = 0.005  # in rib spacings, or twice that if rounding explains it


@dataclass(frozen=True)
class CleanWall:
    """A wall from left to right that is no measurement, with the step of its last digit."""

    path: Path
    precision: float
    is_drawn: bool

    @property
    def span(self) -> float:
        return float(self.path.points[-1, 0] - self.path.points[0, 0])

    @property
    def rise(self) -> float:
        return float(self.path.points[-1, 1] - self.path.points[0, 1])

    @property
    def slack(self) -> float:
        """How far rounding may have moved one end against the other."""
        return max(2e-5 * self.span, min(1.5 * self.precision, 2e-3 * self.span))

    def repeat(self, stated: float | None = None) -> Repeat | None:
        """The repeat to believe. One that leaves odd ends comes last."""
        best, odd = None, None
        for found in repeats(self.path, self.precision, stated):
            if not (stated or self._is_convincing(found)):
                continue
            if found.ends not in ("whole", "flat"):
                odd = odd or found
            elif best is None or found.ribs < best.ribs:
                best = found
                # The points on a curve may recur only after several waves, though one wave does.
                is_curve = best.period.curves or len(best.period.points) > 12 * best.ribs
                if best.ribs == 1 or not is_curve:
                    break
        return best or odd

    def _is_convincing(self, found: Repeat) -> bool:
        """A wall with level ends may be one period of several ribs, so it takes more proof."""
        if abs(self.rise) > self.slack:
            return found.copies >= 3 or (found.count > 1.4 and found.ends in ("whole", "flat"))
        if found.copies >= 3:
            return found.ends != "other"
        if found.ends != "whole" or not (found.is_close or self.path.curves):
            return False
        return found.count > (1.4 if self.is_drawn and found.ribs == 1 else 1.95)


def cut_period(wall: CleanWall, samples: Samples, options: ReadOptions) -> tuple[Path, Samples]:
    """One period of a wall, or all of it if it does not repeat or is to be taken whole."""
    stated = options.period_in(samples.unit)
    if wall.span <= 0 or (wall.span <= stated + wall.slack if stated else options.read_as):
        return wall.path, samples
    found = wall.repeat(stated)
    if found is None and stated:
        if wall.span <= 1.001 * stated:
            return wall.path, samples
        own = wall.repeat()
        raise InputError(
            f"the outline is not periodic with the given period, {stated:.9g}; "
            + (f"it repeats every {_length(own.period):.6g}" if own else "it does not repeat")
            + f" and spans {wall.span:.6g}"
        )
    if found is None or (not stated and _is_listed_again(wall, found)):
        return wall.path, samples
    length = format_length(_length(found.period), samples.unit)
    whole = "" if stated or abs(wall.rise) > wall.slack else " (--read-as outline takes it whole)"
    if found.ends == "whole":
        samples = samples.noting(f"the wall spans {found.count:.4g} periods; took one of them")
    elif found.ends == "flat":
        samples = samples.noting(f"left out flat margins, and took one period of {length}{whole}")
    else:
        samples = samples.warning(
            f"the ends of the wall are unlike the {found.copies} periods of {length} between "
            f"them; left them out{whole}"
        )
    if found.miss > _NOTABLE_MISS * (1 + found.is_close):
        samples = samples.warning(
            f"the periods differ by {found.miss:.1%} of the rib spacing; took a typical one{whole}"
        )
    return found.period, samples


def outline_of(period: Path, samples: Samples, options: ReadOptions) -> Reading:
    """The checked outline of one period, with a word on it if it holds several like ribs."""
    try:
        outline = build_outline(period.points, curves=period.curves, unit=samples.unit)
    except InputError as error:
        cause, advice, _ = str(error).partition("thin it out")
        if advice and options.simplify is not None:
            raise InputError(f"{cause}a tolerance of {options.simplify:g} is too fine") from error
        raise
    count = like_ribs(Path(outline.points, outline.curves))
    if count == 1:
        return Reading(outline, samples)
    fact = (
        f"the period of {format_length(outline.period, samples.unit)} holds {count} like ribs, "
        "and the coefficients are in units of that period, not of the rib spacing"
    )
    if options.period is not None or options.read_as:
        return Reading(outline, samples.noting(fact))
    return Reading(outline, samples.warning(f"{fact}; to take one rib, give --period"))


def _is_listed_again(wall: CleanWall, found: Repeat) -> bool:
    """Whether a table holds exact copies from end to end. Its period is then all of them."""
    copies, points = round(wall.span / _length(found.period)), wall.path.points
    size, rest = divmod(len(points) - 1, copies)
    if wall.is_drawn or rest:
        return False
    misses = points[size:] - points[:-size] - [wall.span / copies, 0]
    return bool(copies > 1 and abs(misses).max() <= _EXACT_COPY * wall.span / copies)


def _length(period: Path) -> float:
    return float(period.points[-1, 0] - period.points[0, 0])
