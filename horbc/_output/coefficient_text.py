"""Coefficients as a readable table, CSV or LaTeX."""

import re
import textwrap
from collections.abc import Callable

from horbc_core.coefficient_file import to_json
from horbc_core.coefficients import Coefficients
from horbc_core.terms import NONLINEAR, QUADRATIC, UNSTEADY_PARTNER, linear_terms, order_of

_NONLINEAR_FACTORS = dict(zip(NONLINEAR, ("u_z v_z", "v_z v_z"), strict=True))
_NONLINEAR_FACTORS |= {name: " ".join(term.factors) for name, term in QUADRATIC.items()}
_STEADY_PARTNER = {unsteady: steady for steady, unsteady in UNSTEADY_PARTNER.items()}
_LATEX_TEXT = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}


def derivative_name(name: str) -> str:
    """The derivative in a linear coefficient's term, such as v_xz."""
    term = linear_terms()[name]
    return f"{'uvp'[term.column]}_{term.subscript}"


def factor_name(name: str) -> str:
    """All that a coefficient multiplies in the condition."""
    if name in _STEADY_PARTNER:
        return f"({derivative_name(name)} - {derivative_name(_STEADY_PARTNER[name])})"
    return _NONLINEAR_FACTORS.get(name) or derivative_name(name)


def _row_and_sign(name: str) -> tuple[int, int]:
    if name in NONLINEAR:
        return NONLINEAR.index(name), 1
    if name in QUADRATIC:
        return QUADRATIC[name].row, 1
    return linear_terms()[name].row, linear_terms()[name].sign


def rounded(coefficients: Coefficients, value: float) -> str:
    """With one digit more than the tolerance assures, and never a negative zero."""
    digits = 1 - int(f"{coefficients.tolerance:e}".partition("e")[2])
    return f"{round(value, digits) + 0.0:.{digits}f}"


def condition_terms(coefficients: Coefficients) -> dict[str, list[str]]:
    """The signed terms of u, v and w on z = 0, without those that are zero within their error."""
    rows: dict[str, list[str]] = {component: [] for component in "uvw"}
    for name, value in coefficients.values.items():
        row, sign = _row_and_sign(name)
        size = rounded(coefficients, abs(value))
        if abs(value) > coefficients.error_estimate and float(size):
            rows["uvw"[row]].append(
                f"{'-' if sign * value < 0 else '+'} {size} {factor_name(name)}"
            )
    for terms in rows.values():
        terms[:1] = [terms[0].removeprefix("+ ")] if terms else ["0"]
    return rows


def _figures(coefficients: Coefficients) -> dict[str, float]:
    return {
        "protrusion_difference": coefficients.protrusion_difference,
        "groove_area": coefficients.groove_area,
    }


def _scan_remarks(coefficients: Coefficients) -> list[str]:
    width = coefficients.outline.uncertainty.get("protrusion_difference")
    return [f"the scan leaves h1 - a1 uncertain by {width:.2g} (95%)"] if width else []


def as_table(coefficients: Coefficients) -> str:
    missed = "" if coefficients.converged else " NOT MET"
    lines = [
        f"{coefficients.outline.name}: order {coefficients.order}, in units of the period",
        f"error estimate {coefficients.error_estimate:.1e} "
        f"(tolerance {coefficients.tolerance:g}{missed})",
        *_scan_remarks(coefficients),
        "",
        f"{'coefficient':<14}{'value':>16}   term",
    ]
    for name, value in coefficients.values.items():
        row, sign = _row_and_sign(name)
        term = f"{'uvw'[row]}: {'-' * (sign < 0)}{factor_name(name)}"
        lines.append(f"{name:<14}{rounded(coefficients, value):>16}   {term}")
    difference, area = (rounded(coefficients, each) for each in _figures(coefficients).values())
    lines += [
        "",
        f"protrusion-height difference, h1 - a1   {difference}",
        f"groove area                             {area}",
        "",
        "Condition on the crest plane (p is pressure over dynamic viscosity, t is time times nu):",
    ]
    for component, terms in condition_terms(coefficients).items():
        unbroken = " ".join(term.replace(" ", "~") for term in terms)
        wrapped = textwrap.wrap(
            f"  {component} = {unbroken}", 96, subsequent_indent=" " * 6, break_on_hyphens=False
        )
        lines += [line.replace("~", " ") for line in wrapped]
    return "\n".join(lines) + "\n"


def as_csv(coefficients: Coefficients) -> str:
    rows = coefficients.values | _figures(coefficients)
    rows |= {"error_estimate": coefficients.error_estimate, "tolerance": coefficients.tolerance}
    widths = coefficients.outline.uncertainty
    rows |= {f"uncertainty_{name}": widths[name] for name in rows if name in widths}
    return "coefficient,value\n" + "".join(f"{name},{value!r}\n" for name, value in rows.items())


def _latex_symbol(name: str) -> str:
    tag = name.partition("_")[2]
    if tag != "nl":
        tag = " ".join(f"{factor[0]}_{{{factor[1:]}}}" for factor in tag.split("_") if factor)
    return f"{name[0]}_{order_of(name)}" + (f"^{{({tag})}}" if tag else "")


def as_latex(coefficients: Coefficients) -> str:
    """A table and an amsmath equation, to be \\input."""
    title = re.sub(
        r"[\\~^#$%&_{}]|[^ -~]",
        lambda found: _LATEX_TEXT.get(found[0], "\\" + found[0] if " " <= found[0] <= "~" else "?"),
        coefficients.outline.name,
    )
    rows = {_latex_symbol(name): value for name, value in coefficients.values.items()}
    rows |= zip(("h_1 - a_1", "A_g"), _figures(coefficients).values(), strict=True)
    lines = [
        f"% horbc: period units, error estimate {coefficients.error_estimate:.1e}",
        *(f"% {remark}" for remark in _scan_remarks(coefficients)),
        r"\begin{tabular}{lr}",
        rf"coefficient & {title} \\ \hline",
        *(rf"${symbol}$ & ${rounded(coefficients, value)}$ \\" for symbol, value in rows.items()),
        r"\end{tabular}",
        r"\begin{align*}",
    ]
    equations = []
    for component, terms in condition_terms(coefficients).items():
        typeset = [re.sub(r"_(\w+)", r"_{\1}", term) for term in terms]
        threes = [" ".join(typeset[start : start + 3]) for start in range(0, len(typeset), 3)]
        equations.append(f"{component} &= " + " \\\\\n  &\\quad ".join(threes))
    return "\n".join([*lines, " \\\\\n".join(equations), r"\end{align*}"]) + "\n"


FORMATS: dict[str, Callable[[Coefficients], str]] = {
    "table": as_table,
    "json": to_json,
    "csv": as_csv,
    "latex": as_latex,
}
