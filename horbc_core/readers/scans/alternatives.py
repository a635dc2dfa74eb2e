"""Other walls that the same points would allow, where they leave gaps or lie too far apart.

A polygon here is one period, from groove to groove, with y ascending and lengths in periods.
"""

from dataclasses import dataclass

import numpy as np

from horbc_core.arrays import Array

_GAP_STEPS = 1.6
_LEVEL_SLOPE = 0.1
# Two walls, each anywhere between two points, are this near their guessed places 19 times in 20.
_SHARE_OF_SPACING = 0.4
# However densely the periods interleave, they are not aligned better than this share of a step.
_ALIGNMENT = 0.15


@dataclass(frozen=True, eq=False)
class Gap:
    """A stretch that no period has a point in. `ends` are (y, z), the higher one first."""

    ends: Array
    rises: tuple[float, float]  # the wall's slopes at the two ends, each going into the gap

    @property
    def width(self) -> float:
        return float(abs(self.ends[1, 0] - self.ends[0, 0]))

    @property
    def hides_crest(self) -> bool:
        return self.rises[0] > _LEVEL_SLOPE

    def bridges(self) -> tuple[Array, Array]:
        """The bluntest and the sharpest likely wall between the ends."""
        high, low = self.ends

        def beyond(end: int, share: float, steepening: float = 1) -> Array:
            run = share * (self.ends[1 - end, 0] - self.ends[end, 0])
            return self.ends[end] + [run, steepening * self.rises[end] * abs(run)]

        if self.hides_crest:
            return self.ends, np.array([high, beyond(0, 0.5, 2), low])
        if self.rises[1] < -_LEVEL_SLOPE:
            return self.ends, np.array([high, beyond(1, 0.5, 2), low])
        # Flanks go missing for being steep, so a shoulder cannot reach far, but a floor can.
        return np.array([high, beyond(0, 0.25), low]), np.array([high, beyond(1, 0.95), low])


def find_gaps(polygon: Array, phase: Array, step: float) -> list[Gap]:
    """`phase` ascends. A gap in the middle of one straight flank is none."""
    edges = np.append(phase, phase[0] + 1)
    wall, gaps = _three_periods(polygon), []
    for k in np.flatnonzero(np.diff(edges) > _GAP_STEPS * step):
        y = np.array([edges[k] - step, edges[k], edges[k + 1], edges[k + 1] + step])
        z = np.interp(y, *wall.T)
        if ((wall[:, 0] > y[0]) & (wall[:, 0] < y[3])).any():
            ends, rises = np.column_stack([y, z])[1:3], ((z[1] - z[0]) / step, (z[2] - z[3]) / step)
            gaps.append(Gap(ends, rises) if z[1] >= z[2] else Gap(ends[::-1], rises[::-1]))
    return gaps


def otherwise_bridged(polygon: Array, gaps: list[Gap]) -> list[Array]:
    """With every gap bridged bluntly, and with every gap bridged sharply."""
    polygons = []
    for bridges in zip(*(gap.bridges() for gap in gaps), strict=True):
        points = polygon[:-1]
        for gap in gaps:
            points = points[(points[:, 0] - gap.ends[:, 0].min() + 1e-9) % 1 > gap.width + 2e-9]
        points = np.vstack([points, *bridges])
        points[:, 0] = (points[:, 0] - polygon[0, 0]) % 1 + polygon[0, 0]
        points = points[np.argsort(points[:, 0], kind="stable")]
        polygons.append(np.vstack([points, points[0] + [1, 0]]))
    return polygons


def crests(polygon: Array) -> Array:
    """The y of the middle of each rib's top."""
    y = np.union1d(polygon[:, 0], np.linspace(polygon[0, 0], polygon[-1, 0], 2001))
    z = np.interp(y, *polygon.T)
    # Ribs are parted where the wall sinks into its lower half.
    ribs = np.split(np.arange(len(z)), np.flatnonzero(np.diff(z > z.min() + np.ptp(z) / 2)) + 1)
    peaks = [rib[np.argmax(z[rib])] for rib in ribs if z[rib[0]] > z.min() + np.ptp(z) / 2]
    return np.array([np.mean(_top(y, z, peak, 0.004 * np.ptp(z))) for peak in peaks])


def _top(y: Array, z: Array, peak: int, depth: float) -> tuple[float, float]:
    """From where to where the wall stays within `depth` of a peak."""
    below = np.flatnonzero(z < z[peak] - depth)
    first = below[below < peak].max(initial=-1) + 1
    return y[first], y[below[below > peak].min(initial=len(y)) - 1]


def thicker_and_thinner(polygon: Array, phase: Array, step: float) -> list[Array]:
    """With each rib's flanks moved by what the spacing of the points leaves open."""
    spacings = np.minimum(np.diff(phase, append=phase[0] + 1), step)
    heights = np.interp(phase, *_three_periods(polygon).T)
    on_top = np.maximum(heights, np.roll(heights, -1)) > heights.max() - 0.1 * np.ptp(heights)
    shift = max(_SHARE_OF_SPACING * spacings[on_top].max(), _ALIGNMENT * step)
    thick = thin = polygon
    for crest in crests(polygon):
        # The instrument blurs a sharp tip over about one step, so a blunt one may be its work.
        y = crest + step * np.linspace(-2, 2, 81)
        z = np.interp(y, *polygon.T)
        blur = min(np.ptp(y[z > z.max() - step / 4]) / 2, _SHARE_OF_SPACING * step)
        if max(z[0], z[-1]) < z.max() - 4 * step:
            # A slender tip only a point or two wide may have no thickness at all.
            blur = max(blur, min(np.ptp(y[z > z.max() - step / 2]) / 2, step))
        thick, thin = _widened(thick, crest, shift), _widened(thin, crest, -max(shift, blur))
        # That blur also lowers a slender tip, by a quarter of its flanks' rise over one step.
        near, far = (np.interp(crest + k * step * np.array([-1, 1]), *polygon.T) for k in (1, 2))
        if (rise := min((near - far).min(), 5 * step)) > 2 * step:
            is_tip = (thin[:, 0] == crest) & (thin[:, 1] >= np.interp(crest, *polygon.T) - 1e-9)
            thin[is_tip, 1] += rise / 4 * min(1, 4 * blur / step)
    return [thick, thin]


def _widened(polygon: Array, crest: float, shift: float) -> Array:
    """A rib keeps its height: a thinned tip becomes a blade, and a thickened one gets a flat."""
    cuts = crest + np.array([shift, 0, 0, -shift] if shift < 0 else [0, 0])
    sides = []
    for sign, own in ((-1, cuts[: len(cuts) // 2]), (1, cuts[len(cuts) // 2 :])):
        points = np.vstack([polygon, np.column_stack([own, np.interp(own, *polygon.T)])])
        points = points[np.argsort(points[:, 0], kind="stable")]
        points = points[sign * (points[:, 0] - crest) >= 0]
        away = abs(points[:, 0] - crest)
        moved = np.maximum(away + shift * np.clip(2 - 2 * away / max(away.max(), 1e-9), 0, 1), 0)
        points[:, 0] = crest + sign * np.minimum(moved, away.max())
        sides.append(points)
    return np.vstack(sides)


def _three_periods(polygon: Array) -> Array:
    return np.vstack([polygon[:-1] - [1, 0], polygon[:-1], polygon + np.array([1, 0])])
