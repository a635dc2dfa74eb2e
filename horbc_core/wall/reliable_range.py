"""The riblet sizes at which each order's wall can be relied on in turbulence.

docs/turbulence.md gives the evidence. Shapes are compared by ℓg⁺, the root of the groove's area.
"""

import math
import warnings

from horbc_core.errors import HorbcWarning
from horbc_core.shapes.outline import Outline

# Order 2 was not run, and takes the range of order 1.
LARGEST_GROOVE_SIZE: dict[int | str, float] = {1: 6.6, 2: 6.6, 3: 11.9, "advective": 20.5}
# Shallow grooves have a small ℓg⁺ at any spacing, but the period must stay below the eddies' size.
LARGEST_S_PLUS, LARGEST_ADVECTIVE_S_PLUS = 30.0, 41.0
# Across the riblets, in wall units.
WIDEST_ADVECTIVE_CELL, _WIDEST_CELL_OVER_BLADES = 2.7, 1.2
# Of the layer between floor and crests, between that of `trapezoid30` and a thin blade's.
_BLADES_OPEN_SHARE = 0.92


def widest_advective_cell(outline: Outline) -> float:
    is_blade = outline.groove_size**2 > _BLADES_OPEN_SHARE * outline.height
    return _WIDEST_CELL_OVER_BLADES if is_blade else WIDEST_ADVECTIVE_CELL


def largest_reliable_s_plus(order: int | str, groove_area: float) -> float:
    """`order` is the passive wall's, or "advective". `groove_area` is in squared periods."""
    by_groove = LARGEST_GROOVE_SIZE[order] / math.sqrt(groove_area) if groove_area > 0 else math.inf
    return min(by_groove, LARGEST_ADVECTIVE_S_PLUS if order == "advective" else LARGEST_S_PLUS)


def warn_if_unreliable(s_plus: float, order: int | str, groove_area: float) -> None:
    limit = largest_reliable_s_plus(order, groove_area)
    if s_plus > limit:
        wall = order if order == "advective" else f"order {order}"
        message = (
            f"at s+ = {s_plus:g} the {wall} wall may give too little drag: for this shape "
            f"it is reliable up to s+ = {limit:.3g} (see docs/turbulence.md)"
        )
        warnings.warn(message, HorbcWarning, stacklevel=4)
