"""`horbc.size`: a riblet in the wall units of a flow.

Beside the drag curve's figures stand the literature's best ℓg⁺ and linear estimate, as given by
García-Mayoral & Jiménez, J. Fluid Mech. 678 (2011) 317–347.
"""

from dataclasses import dataclass, replace

from horbc._api.coefficients import ShapeLike, coefficients
from horbc._api.drag_data import curve_for
from horbc._api.shape import with_spacing
from horbc._design.drag import drag_along
from horbc_core.coefficients import Coefficients
from horbc_core.drag.friction import DEFAULT_CF, skin_friction
from horbc_core.drag.law import KAPPA
from horbc_core.errors import InputError
from horbc_core.files import StrPath
from horbc_core.units import METRES, format_length, parse_length

OPTIMAL_LG_PLUS = 10.7
# The log law's shift per unit of protrusion-height difference, after Bechert et al. (1997).
_SHIFT_PER_DIFFERENCE = 0.785
CAVEAT = (
    "The drag figures are empirical, not a result of the cell problem, and are for riblets aligned "
    "with a fully turbulent flow. Those of the drag curve are from `horbc drag`. The linear "
    f"estimate is {_SHIFT_PER_DIFFERENCE} (h1 - a1)+ / ((2 cf)^-1/2 + 1/(2 kappa)), with the slope "
    "of Bechert et al. (1997) as quoted by Garcia-Mayoral & Jimenez, J. Fluid Mech. 678 (2011). "
    f"It runs high as l_g+ nears {OPTIMAL_LG_PLUS}, and does not hold beyond."
)


@dataclass(frozen=True)
class Sizing:
    """Lengths are in the unit of nu / u_tau. Drag reductions are fractions, and empirical.

    The `best_` and `curve_` figures and the shift are the drag curve's. The `optimal_` ones, at
    ℓg⁺ = 10.7, and `drag_reduction` are the linear estimate's, which ends at that size.
    Whatever belongs to a spacing is None without one.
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
    shift: float | None = None
    shift_uncertainty: float | None = None
    curve_drag_reduction: float | None = None
    best_spacing: float = 0.0
    best_s_plus: float = 0.0
    best_drag_reduction: float = 0.0
    break_even_spacing: float = 0.0


def size(
    shape: ShapeLike,
    *,
    nu: float,
    u_tau: float,
    spacing: str | float | None = None,
    cf: float = DEFAULT_CF,
    data: StrPath | None = None,
) -> Sizing:
    """Size a riblet for the kinematic viscosity `nu` and the friction velocity `u_tau`.

    Use m²/s and m/s if the spacing has a unit. Left out, the spacing is the shape's own period if
    that has a unit. `cf` is the smooth wall's skin-friction coefficient. `data` is as for `drag`.
    """
    for name, value in {"nu": nu, "u_tau": u_tau}.items():
        if not 1e-100 < value < 1e100:
            raise InputError(f"{name} must be positive and finite, not {value:g}")
    length = None if spacing is None else parse_length(spacing)[0]
    solved = coefficients(with_spacing(shape, spacing))
    outline, viscous = solved.outline, nu / u_tau
    if not solved.groove_area:
        raise InputError(f"{outline.name} has no grooves, so the sizing of riblets does not apply")
    if length is None and outline.unit in METRES:
        length = outline.period * METRES[outline.unit]
    optimal = optimal_s_plus(solved)
    s_plus = None if length is None else length / viscous
    curve = drag_along(curve_for(solved, data), outline.name, s_plus, 0.0, skin_friction(cf))
    sizing = Sizing(
        outline.name,
        viscous,
        cf,
        optimal * viscous,
        optimal,
        _linear_estimate(solved, optimal, cf),
        best_spacing=curve.best_s_plus * viscous,
        best_s_plus=curve.best_s_plus,
        best_drag_reduction=curve.best_drag_reduction,
        break_even_spacing=curve.break_even_s_plus * viscous,
    )
    if s_plus is None:
        return sizing
    return replace(
        sizing,
        spacing=length,
        s_plus=s_plus,
        lg_plus=curve.lg_plus[0],
        drag_reduction=_linear_estimate(solved, s_plus, cf) if s_plus <= optimal * 1.001 else None,
        shift=curve.shift[0],
        shift_uncertainty=curve.uncertainty[0],
        curve_drag_reduction=curve.drag_reduction[0],
    )


def optimal_s_plus(solved: Coefficients) -> float:
    return OPTIMAL_LG_PLUS / solved.outline.groove_size


def _linear_estimate(solved: Coefficients, s_plus: float, cf: float) -> float:
    shift = _SHIFT_PER_DIFFERENCE * solved.protrusion_difference * s_plus
    return shift / ((2 * cf) ** -0.5 + 1 / (2 * KAPPA))


def sizing_rows(sizing: Sizing, unit: str | None) -> dict[str, str]:
    rows = {"viscous length, nu / u_tau": format_length(sizing.viscous_length, unit)}
    if sizing.spacing is not None:
        rows |= {
            "spacing": format_length(sizing.spacing, unit),
            "s+": f"{sizing.s_plus:.4g}",
            "l_g+": f"{sizing.lg_plus:.4g}",
            "shift of U+": f"{sizing.shift:+.2f} +- {sizing.shift_uncertainty:.2f}",
            "drag reduction, by the curve": f"{sizing.curve_drag_reduction:.1%}",
        }
    if sizing.drag_reduction is not None:
        rows["drag reduction, estimated"] = f"{sizing.drag_reduction:.1%} (linear)"

    def with_s_plus(length: float) -> str:
        return f"{format_length(length, unit)} (s+ = {length / sizing.viscous_length:.4g})"

    if sizing.best_spacing:
        rows |= {
            "best spacing": with_s_plus(sizing.best_spacing),
            "best drag reduction": f"{sizing.best_drag_reduction:.1%}",
            "the gain is lost at": with_s_plus(sizing.break_even_spacing),
        }
    return rows | {
        f"spacing for l_g+ = {OPTIMAL_LG_PLUS}": with_s_plus(sizing.optimal_spacing),
        "drag reduction there, at most": f"{sizing.optimal_drag_reduction:.1%} (linear)",
        "for a skin friction cf of": f"{sizing.cf:g}",
    }


def flow_unit(spacing: str | float | None) -> str | None:
    """Metres, unless a bare spacing says that the user keeps units of their own."""
    return "m" if spacing is None else parse_length(spacing)[1]
