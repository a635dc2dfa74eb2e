import json
import math
from html.parser import HTMLParser

import numpy as np
import pytest

import horbc
from horbc._cli import main
from horbc_core.shapes.tips import tip_angle, tip_radius


def per_lg(shape):
    solved = horbc.coefficients(shape, 1, 1e-5)
    return solved.protrusion_difference / math.sqrt(solved.groove_area)


def test_sizing_follows_the_definitions():
    sizing = horbc.size("triangle90", nu=1.5e-5, u_tau=1.5, spacing="100um", cf=0.005)
    assert (sizing.s_plus, sizing.lg_plus) == pytest.approx((10, 5))
    assert sizing.optimal_spacing == pytest.approx(214e-6)
    # h1 − a1 is from the table of Luchini & Chung.
    expected = 0.785 * 10 * (0.139685 - 0.077773) / (10 + 1 / 0.82)
    assert sizing.drag_reduction == pytest.approx(expected, rel=1e-3)


def test_the_spacing_comes_from_the_shape_only_if_it_has_a_unit(tmp_path):
    (tmp_path / "a.csv").write_text("y mm,z mm\n0,0\n0.05,-0.05\n0.1,0\n")
    flow = {"nu": 1e-6, "u_tau": 0.1}
    assert horbc.size(tmp_path / "a.csv", **flow).s_plus == pytest.approx(10)
    assert horbc.size("triangle:height=50um", spacing="0.1mm", **flow).lg_plus == pytest.approx(5)
    assert horbc.size("triangle90", **flow).s_plus is None


def test_only_the_curve_gives_a_figure_beyond_the_linear_range(capsys):
    assert main(["size", "triangle90", "--nu=1e-6", "--u-tau=1", "--spacing=30um", "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["drag_reduction"] is None
    curve = horbc.drag("triangle90", s_plus=30)
    assert result["shift"] == pytest.approx(curve.shift[0])
    assert result["curve_drag_reduction"] == pytest.approx(curve.drag_reduction[0])
    assert result["best_spacing"] == pytest.approx(curve.best_s_plus * 1e-6)
    assert "empirical" in result["caveat"]
    for shape, nu in (("stripes", 1), ("triangle90", 0), ("triangle90", math.nan)):
        with pytest.raises(horbc.InputError):
            horbc.size(shape, nu=nu, u_tau=1)


def test_the_optimum_beats_a_sweep_and_keeps_the_limits():
    best = horbc.optimize(
        "trapezoid:tip_radius=1um", min_tip_angle=30, max_height="40um", spacing="50um"
    )
    outline = horbc.shape(best.shape)
    assert tip_angle(outline) == pytest.approx(30)
    assert best.value == pytest.approx(per_lg(outline), abs=1e-5)
    assert best.drag.best_shift == pytest.approx(horbc.drag(best.shape).best_shift, abs=1e-4)
    assert best.held_by == ("tip angle of at least 30 degrees",)
    for height in np.linspace(0.2, 0.8, 7):
        assert per_lg(f"trapezoid:tip_radius=0.02,height={height}") < best.value + 1e-5


def test_limits_hold_where_they_are_no_parameter_of_the_family():
    triangle = horbc.optimize("triangle:tip_radius=0", per="spacing", min_tip_angle=60)
    assert triangle.parameters["height"] == pytest.approx(math.sqrt(0.75), abs=2e-4)
    sine = horbc.optimize("sinusoid", per="spacing", min_tip_radius=0.1)
    assert 0.1 <= tip_radius(sine.coefficients.outline) + 1e-7 < 0.1002


@pytest.mark.parametrize(
    ("family", "limits", "cause"),
    [
        ("rectangle", {"min_tip_angle": 30}, "no member.*tip angle"),
        ("stripes", {}, "nothing to vary"),
        ("triangle", {"max_height": -1}, "leave room"),
        ("triangle", {"min_tip_radius": "1um"}, "spacing"),
    ],
)
def test_an_impossible_optimisation_is_refused(family, limits, cause):
    with pytest.raises(horbc.InputError, match=cause):
        horbc.optimize(family, **limits)


def test_the_report_is_one_page_in_which_a_name_stays_text(tmp_path):
    profile = tmp_path / "<i>$a_$ & co.csv"
    profile.write_text("y (um),z (um)\n0,0\n50,-50\n100,0\n")
    output, tags, text = tmp_path / "report.html", [], []
    words = ["report", str(profile), "-o", str(output), "--nu=1e-6", "--u-tau=0.1", "--tol=1e-5"]
    assert main(words) == 0
    page = HTMLParser()
    page.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    page.handle_data = text.append
    page.feed(output.read_text(encoding="utf-8"))
    links = [at[key] for _, at in tags for key in ("src", "href") if key in at]
    assert all(link.startswith(("data:image/png", "#")) for link in links)
    assert [tag for tag, _ in tags if tag in ("img", "i", "script")] == ["img"] * 5
    for fact in (
        profile.name,
        "0.13968",
        "Floquet test: passed",
        "= 10,",
        "empirical",
        "gain is lost",
    ):
        assert fact in "".join(text)
    assert main(words) == 2


def test_listing_a_rib_three_times_does_not_change_its_sizing():
    rib = [(0, 0), (7, -25), (43, -25)]
    one, three = (
        [*((y + 50 * n, z) for n in range(count) for y, z in rib), (50 * count, 0)]
        for count in (1, 3)
    )
    first, second = (
        horbc.size(shape, nu=1, u_tau=0.2, spacing=shape[-1][0]) for shape in (one, three)
    )
    assert second.lg_plus == pytest.approx(first.lg_plus)
    assert second.drag_reduction == pytest.approx(first.drag_reduction, rel=1e-4)
