"""The advective wall's explicit terms as Fortran statements, for advective/_products.f90.j2.

The values `v` at a point are every state, its slope along its own axis, its other slope, and the
viscosity over the period. Each output `t` adds up products of a value and a weighted sum `s`.
"""

from collections.abc import Iterator
from itertools import combinations_with_replacement
from textwrap import wrap

import numpy as np

from horbc_core.advective.model import AdvectiveWall
from horbc_core.arrays import Array

# Smaller entries are what round-off leaves of a symmetry.
_NEGLIGIBLE = 1e-6

_Use = tuple[int, int, str]  # an output, the value that the sum multiplies, and the sign


def _sums(wall: AdvectiveWall, axis: int) -> Iterator[tuple[Array, list[_Use]]]:
    count, size = wall.count, len(wall.axis)
    own = np.flatnonzero(wall.axis == axis).tolist()
    viscosity = 3 * size
    slopes = [size * (1 if along == axis else 2) for along in range(2)]
    fluxes, stress = (2 * size, size), 3 * size

    for a, b in combinations_with_replacement(own, 2):
        yield wall.exchange[a, :, b], [(a, b, "+"), (b, a, "-")]
        for slope, flux, transport in zip(slopes, fluxes, wall.transport, strict=True):
            pairs = (flux + a, b), (flux + b, a), (a, slope + b), (b, slope + a)
            yield transport[a, :, b] / 2, [(*pair, "+") for pair in dict.fromkeys(pairs)]

    for a in own[:-1]:
        weights = np.zeros(viscosity)
        weights[size : size + count] = wall.dissipation[a, count:]
        weights[slopes[1] + np.array(own[:-1])] += wall.skew[a, own[:-1]]
        yield weights, [(a, viscosity, "+")]
    if axis:
        # The normal stress on z = 0 has w_z, which is minus the slip's divergence.
        stresses = wall.dissipation[count:] - np.outer(wall.flux, np.r_[0 * wall.slip, wall.slip])
        for a, row in enumerate(stresses):
            output = (fluxes[1] if wall.axis[a] else stress) + a
            yield np.r_[row[:count], 0, 0, row[count:]], [(output, viscosity, "-")]


def products(wall: AdvectiveWall, axis: int) -> list[str]:
    """The lines for the faces of one axis."""
    lines: list[str] = []
    outputs: set[int] = set()
    begun: set[int] = set()
    sums = [
        (np.flatnonzero(abs(each) > _NEGLIGIBLE), each, uses) for each, uses in _sums(wall, axis)
    ]
    # Sums that share their outputs and values follow each other, which keeps those in registers.
    sums.sort(key=lambda each: (each[2][0][0] // len(wall.axis), each[0][:1].tolist()))
    for kept, weights, uses in sums:
        outputs.update(output for output, _, _ in uses)
        if not kept.size:
            continue
        terms = " ".join(f"{weights[n]:+.17e}_wp*v(i,{n + 1})" for n in kept)
        lines += " &\n  ".join(wrap(f"s = {terms}", 110, break_on_hyphens=False)).splitlines()
        for output, value, sign in uses:
            so_far = f"t({output + 1}) " if output in begun else ""
            lines.append(f"t({output + 1}) = {so_far}{sign} s*v(i,{value + 1})")
            begun.add(output)
    lines += [f"t({n + 1}) = 0" for n in sorted(outputs - begun)]
    return lines + [f"found(i,{n + 1}) = t({n + 1})" for n in sorted(outputs)]
