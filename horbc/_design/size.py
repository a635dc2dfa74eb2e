"""`horbc.size`: a riblet in the wall units of a flow.

The optimum size and the drag estimate are empirical. Both are as given by García-Mayoral & Jiménez,
J. Fluid Mech. 678 (2011) 317–347.
"""

from dataclasses import dataclass

from horbc._api.coefficients import ShapeLike, coefficients
from horbc._api.shape import with_spacing
from horbc_core.coefficients import Coefficients
from horbc_core.errors import InputError
from horbc_core.units import METRES, format_length, parse_length

OPTIMAL_LG_PLUS = 10.7
DEFAULT_CF = 0.003
# The log law's shift per unit of protrusion-height difference, after Bechert et al. (1997).
_SHIFT_PER_DIFFERENCE = 0.785
_KAPPA = 0.41
CAVEAT = (
    "The drag figures are an empirical estimate, not a result of the cell problem: "
    f"{_SHIFT_PER_DIFFERENCE} (h1 - a1)+ / ((2 cf)^-1/2 + 1/(2 kappa)), after Garcia-Mayoral & "
    "Jimenez, J. Fluid Mech. 678 (2011). It is the slope for small riblets aligned with a fully "
    f"turbulent flow. It runs high as l_g+ nears {OPTIMAL_LG_PLUS}, and does not hold beyond, "
    "where the gain falls and then turns into a loss."
)


@dataclass(frozen=True)
class Sizing:
    """Lengths are in the unit of nu / u_tau. Drag reductions are fractions, and empirical.

    The last four are None without a spacing, and `drag_reduction` also beyond the optimum.
    """

    shape: str
    viscous_length: float
    cf: float
    optimal_spacing: float
    optimal_s_plus: float
    optimal_drag_reduction: float
    spacing: float | None = None
    s_plus: float | None = None
    lg_plus: float | None = None
    drag_reduction: float | None = None


def size(
    shape: ShapeLike,
    *,
    nu: float,
    u_tau: float,
    spacing: str | float | None = None,
    cf: float = DEFAULT_CF,
) -> Sizing:
    """Size a riblet for the kinematic viscosity `nu` and the friction velocity `u_tau`.

    Use m²/s and m/s if the spacing has a unit. Left out, the spacing is the shape's own period if
    that has a unit. `cf` is the smooth wall's skin-friction coefficient.
    """
    for name, value in {"nu": nu, "u_tau": u_tau}.items():
        if not 1e-100 < value < 1e100:
            raise InputError(f"{name} must be positive and finite, not {value:g}")
    if not 0 < cf < 0.1:
        raise InputError(f"cf must be above 0 and below 0.1, not {cf:g}")
    length = None if spacing is None else parse_length(spacing)[0]
    solved = coefficients(with_spacing(shape, spacing))
    outline, viscous = solved.outline, nu / u_tau
    if not solved.groove_area:
        raise InputError(f"{outline.name} has no grooves, so the sizing of riblets does not apply")
    if length is None and outline.unit in METRES:
        length = outline.period * METRES[outline.unit]
    best = optimal_s_plus(solved)
    optimum = outline.name, viscous, cf, best * viscous, best, drag_reduction(solved, best, cf)
    if length is None:
        return Sizing(*optimum)
    s_plus = length / viscous
    drag = drag_reduction(solved, s_plus, cf) if s_plus <= best * 1.001 else None
    return Sizing(*optimum, length, s_plus, s_plus * solved.outline.groove_size, drag)


def optimal_s_plus(solved: Coefficients) -> float:
    return OPTIMAL_LG_PLUS / solved.outline.groove_size


def drag_reduction(solved: Coefficients, s_plus: float, cf: float) -> float:
    shift = _SHIFT_PER_DIFFERENCE * solved.protrusion_difference * s_plus
    return shift / ((2 * cf) ** -0.5 + 1 / (2 * _KAPPA))


def sizing_rows(sizing: Sizing, unit: str | None) -> dict[str, str]:
    rows = {"viscous length, nu / u_tau": format_length(sizing.viscous_length, unit)}
    if sizing.spacing is not None:
        drag = sizing.drag_reduction
        rows |= {
            "spacing": format_length(sizing.spacing, unit),
            "s+": f"{sizing.s_plus:.4g}",
            "l_g+": f"{sizing.lg_plus:.4g}",
            "drag reduction, estimated": "none given: too large" if drag is None else f"{drag:.1%}",
        }
    best = f"{format_length(sizing.optimal_spacing, unit)} (s+ = {sizing.optimal_s_plus:.4g})"
    return rows | {
        f"spacing for l_g+ = {OPTIMAL_LG_PLUS}": best,
        "drag reduction there, at most": f"{sizing.optimal_drag_reduction:.1%}",
        "for a skin friction cf of": f"{sizing.cf:g}",
    }


def flow_unit(spacing: str | float | None) -> str | None:
    """Metres, unless a bare spacing says that the user keeps units of their own."""
    return "m" if spacing is None else parse_length(spacing)[1]
