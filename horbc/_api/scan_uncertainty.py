"""How far a scan's coefficients may be from the riblet's, by solving the walls that fit it."""

import warnings
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from horbc_core.arrays import Array
from horbc_core.cell.solver import solve_cell
from horbc_core.errors import ToleranceWarning
from horbc_core.readers.samples import Doubt, Scan
from horbc_core.shapes.outline import Outline

# The solver's lowest degree, which this brings, is already right to about 1e-5.
_TOLERANCE = 1e-3
_DIFFERENCE = "protrusion_difference"
# Shares of a coefficient: what fitting lines costs on a perfect scan, and where warnings begin.
_FITTING = 0.01
_WARN_FROM = 0.04  # so that an error of 5% is all but sure to be warned of
# A real rib is often one of the extreme walls, which stand on a fit with errors of its own.
_MARGIN = 1.25
# Student's t for 95%, by the number of parts. Two would give 12.7, which says nothing.
_STUDENT = {2: 4.3, 3: 4.3, 4: 3.2}


def with_uncertainty(outline: Outline, scan: Scan) -> Outline:
    """The outline with its uncertainty, a note on that, and the warnings that it calls for."""
    names, (mean,) = _solved([outline])
    spreads = {
        doubt: abs(_solved(doubt.outlines)[1] - mean).max(axis=0) if doubt.outlines else abs(mean)
        for doubt in scan.doubts
    }
    # These are bounds, and a thinner rib may well hide behind all of them at once.
    spreads = {doubt: _MARGIN * spread for doubt, spread in spreads.items()}
    systematic = np.sum(list(spreads.values()), axis=0)
    cause = "the ribs differ from one another, or the noise is high; scan more of them"
    noise, count = Doubt("noise", scan.parts, cause), len(scan.parts)
    spreads[noise] = abs(mean)
    if count > 1:
        deviation = _solved(scan.parts)[1].std(axis=0, ddof=1)
        spreads[noise] = np.hypot(_STUDENT[count] * deviation / np.sqrt(count), _FITTING * mean)
    total = np.hypot(systematic, spreads[noise])
    uncertainty = dict(zip(names, total.tolist(), strict=True))
    share = total[0] / abs(mean[0])
    shares = {doubt: spread[0] / abs(mean[0]) for doubt, spread in spreads.items()}
    sources = ", ".join(f"{doubt.source} {part:.1%}" for doubt, part in shares.items())
    note = (
        f"uncertainty of the scan (95%): h1 +-{uncertainty['h1']:.2g}, "
        f"a1 +-{uncertainty['a1']:.2g}, h1 - a1 +-{total[0]:.2g} or {share:.1%} ({sources}, "
        f"the last from the standard deviation of {count} stretches)"
    )
    causes = [
        doubt.cause
        for doubt, part in shares.items()
        if part >= doubt.warn_from or (share > _WARN_FROM and part > 0.7 * max(shares.values()))
    ]
    cautions = [f"h1 - a1 is uncertain by {share:.0%}: {'. Also, '.join(causes)}"] if causes else []
    return replace(
        outline,
        notes=(*outline.notes, note),
        warnings=(*outline.warnings, *cautions),
        uncertainty=uncertainty,
    )


def scatter(periods: Sequence[Outline]) -> dict[str, float]:
    if len(periods) < 2:
        return {}
    names, rows = _solved(periods)
    return dict(zip(names, rows.std(axis=0, ddof=1).tolist(), strict=True))


def _solved(outlines: Sequence[Outline]) -> tuple[list[str], Array]:
    """The coefficients' names with h1 − a1 first, and a row of values for each outline."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ToleranceWarning)  # these are not the user's result
        solved = [solve_cell(outline, 3, _TOLERANCE)[0] for outline in outlines]
    rows = [[each.protrusion_difference, *each.values.values()] for each in solved]
    return [_DIFFERENCE, *solved[0].values], np.array(rows)
