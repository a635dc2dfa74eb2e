"""The coefficients that change sign with the riblet's mirror image."""

from collections.abc import Iterable
from dataclasses import replace

from horbc_core.coefficients import Coefficients
from horbc_core.shapes.symmetry import mirror_index
from horbc_core.terms import NONLINEAR, QUADRATIC, linear_terms

# In periods: what rounding a file's coordinates leaves of a symmetry.
_ROUNDING = 2e-5
# An odd term below this and its error is noise, even where the outline's points do not pair up.
_NOISE = 1e-7


def odd_names(names: Iterable[str]) -> list[str]:
    return [
        name
        for name in names
        if name in NONLINEAR or (QUADRATIC.get(name) or linear_terms()[name]).is_odd
    ]


def without_odd_noise(coefficients: Coefficients) -> Coefficients:
    """A symmetric riblet's coefficients with exact zeros. Odd terms beyond their error stay."""
    odd = odd_names(coefficients.terms)
    largest = max(abs(coefficients.terms[name]) for name in odd)
    if mirror_index(coefficients.outline, _ROUNDING) is None:
        noise = min(coefficients.error_estimate, _NOISE)
    else:
        noise = max(coefficients.error_estimate, coefficients.tolerance)
    if largest > noise:
        return coefficients
    return replace(coefficients, terms={**coefficients.terms, **dict.fromkeys(odd, 0.0)})
