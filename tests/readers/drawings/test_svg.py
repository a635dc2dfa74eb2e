"""SVG as editors and plotting programs save it."""

import math
import re
import warnings

import numpy as np
import pytest

import horbc
from tests.readers.drawings.walls import SKEWED, assert_same_corners, listed, repeated

pytestmark = pytest.mark.filterwarnings("error::horbc.HorbcWarning")

PAGE = 'width="150mm" height="60mm" viewBox="0 0 150 60"'
WALL = listed(50 * repeated(SKEWED, 3) - [0, 10])
ONE = listed(50 * SKEWED - [0, 10])
PEN = 'fill="none" stroke="#000" stroke-width=".1"'
LINE = f'<polyline {PEN} points="{WALL}"/>'
SOLID = f'<polygon points="{WALL} 150,50 0,50"/>'
OTHER = 'd="M0 0 75 40 150 0"'
LINK = 'xmlns:xlink="http://www.w3.org/1999/xlink" xlink:href'
INKSCAPE = 'xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape"'
BASE = '<rect y="30" width="150" height="20"/>'


def thrice(form):
    return "".join(form.format(x=x) for x in (0, 50, 100))


def ribs(attributes="", points="0,30 20,10 25,30"):
    return thrice(f'<polygon {attributes} transform="translate({{x}})" points="{points}"/>')


SHOWN_ALIKE = {
    "transparent group": f'<g opacity="0"><path {OTHER}/></g>{LINE}',
    "transparent paint": f'<path fill-opacity="0" stroke="red" stroke-opacity="0%" {OTHER}/>{LINE}',
    "transparent colour": f'<path fill="transparent" stroke="rgba(0,0,0,0)" {OTHER}/>{LINE}',
    "no paint": f'<path style="fill:none;stroke:none" {OTHER}/><path fill="none" {OTHER}/>{LINE}',
    "no width": f'<path fill="none" stroke="red" stroke-width="0" {OTHER}/>{LINE}',
    "bare line": f'<polyline fill="none" points="{WALL}"/>',
    "shown again": f'<g visibility="hidden"><path {OTHER}/><g visibility="visible">{LINE}</g></g>',
    "classes": f'<path class="a b" {OTHER}/>{LINE}<style><![CDATA[.c,.b{{display:none}}]]></style>',
    "selectors": f"<style>/* old */ #g > path {{opacity: 0 !important}}</style>"
    f'<g id="g"><path style="opacity:1" {OTHER}/>{LINE}</g>',
    "inkscape layers": f'<g {INKSCAPE} inkscape:label="old" style="display:none"><path {OTHER}/>'
    f'</g><g transform="translate(0,-237)"><path style="fill:none;stroke:#000000;'
    f'stroke-width:0.264583px;stroke-dasharray:none" d="m 0,247 5,20 h 25 l 20,-20 5,20 h 25 '
    f'l 20,-20"/></g>',
    "illustrator switch": '<switch><foreignObject requiredExtensions="ai" width="1" height="1"/>'
    f"<g>{SOLID}</g><path {OTHER}/></switch>",
    "handles drawn in": f'<path {PEN} d="M0 10C0 10 5 30 5 30H30C30 30 50 10 50 10"/>',
    "dashed construction": f'<path {PEN} stroke-dasharray="2 1" d="M50 10V0H0"/>{LINE}',
    "dashed wall": LINE.replace("fill", 'stroke-dasharray="2" fill'),
    "beside the page": f'<path transform="translate(0,-90)" {OTHER}/>{LINE}',
    "unused symbol": f"<symbol><path {OTHER}/></symbol>{LINE}",
    "clones": f'<defs><polyline id="a" {PEN} points="{ONE}"/></defs>'
    + thrice(f'<use {LINK}="#a" x="{{x}}"/>'),
    "symbols": '<symbol id="a" viewBox="0 -8 10 8"><path d="M0-6l1 4h5l4-4V0H0z"/></symbol>'
    + thrice('<use href="#a" x="{x}" width="50" height="40"/>'),
    "symbol that overflows": f'<symbol id="a" viewBox="0 0 5 5" style="overflow:visible">{LINE}'
    '</symbol><use href="#a" width="5" height="9"/>',
    "nested svg": '<svg width="100%" height="50%" viewBox="0 0 150 60" preserveAspectRatio="none">'
    f'<g transform="scale(1 2) translate(0 -5)">{LINE}</g></svg>',
    "clip to the page": f'<g clip-path="url(#c)">{LINE}</g>'
    '<clipPath id="c"><rect width="150" height="60"/></clipPath>',
    "clipped line": '<clipPath id="c"><path d="M20 0H135V60H20z"/></clipPath>'
    f"<g style=\"clip-path:url('#c')\">{LINE}</g>",
    "clipped away": '<defs><rect id="r" width="1" height="1" y="58"/></defs><clipPath id="c">'
    f'<use href="#r"/></clipPath><path clip-path="url(#c)" {OTHER}/>{SOLID}',
    "fill closes the side": f'<path d="M{WALL}V50H0"/>',
    "fill closes the underside": f'<path fill="grey" stroke="none" d="M0 50V10L{WALL}V50"/>',
    "open underside": f'<path {PEN} d="M0 50V10L{WALL}V50"/>',
    "fill and border": SOLID + SOLID.replace("points", f"{PEN} points"),
    "white page": f'<rect width="100%" height="100%" fill="white"/>{SOLID}',
    "dark page": f'<rect width="150" height="60" fill="#123"/><g fill="#fff">{SOLID}</g>',
    "fluid behind": f'<rect width="150" height="35" fill="lightblue"/>{SOLID}',
    "fluid beside": f'<polygon fill="lightblue" points="{WALL} 150,0 0,0"/>{SOLID}',
    "ribs on a base": BASE + ribs(),
    "one rib on a base": '<rect y="30" width="50" height="9"/><path d="M9 30l20-20 5 20z"/>',
    "ribs sunk in a base": ribs(points="5,35 5,30 25,10 30,30 30,35") + BASE,
    "ribs and base in one path": '<path d="M0 30H150V50H0z'
    + thrice("M{x} 35v-5l20-20 5 20v5z")
    + '"/>',
    "outlined ribs on a base": f"<g {PEN}>{BASE}{ribs()}</g>",
    "open ribs on a line": f'<g {PEN}><path d="M-9 30H160"/>'
    + thrice('<path d="M{x} 30l20-20 5 20"/>')
    + "</g>",
    "white grooves": '<rect y="10" width="150" height="40"/>'
    + ribs('fill="white"', "0,5 0,10 5,30 30,30 50,10 50,5"),
    "text and arrows": f'<text>50</text><marker id="m"><path {OTHER}/></marker>{LINE}'
    f'<path {PEN} marker-end="url(#m)" d="M0 5H50"/>',
}


@pytest.mark.parametrize("way", SHOWN_ALIKE)
def test_each_way_of_drawing_a_wall_gives_it(svg, way):
    outline = svg(SHOWN_ALIKE[way], PAGE)
    assert_same_corners(outline, SKEWED)
    assert (outline.period, outline.unit) == (pytest.approx(50), "mm")


@pytest.mark.parametrize(
    ("size", "period", "unit"),
    [
        ('width="15cm" viewBox="0 0 150 60"', 5, "cm"),
        ('height="6in" viewBox="0,0,150,60"', 5, "in"),
        ('width="100%" height="60MM" viewBox="0 0 150 60"', 50, "mm"),
        ('style="width: 150mm; height: 600mm" viewBox="0 0 150 60"', 50, "mm"),
        ('width="216pt" height="86.4pt" viewBox="0 0 150 60"', 25.4, "mm"),
        ('width="18pc" viewBox="0 0 150 60"', 25.4, "mm"),
        ('width="600Q" viewBox="0 0 150 60"', 50, "mm"),
        ('width="2in" height="1in"', 50 / 96, "in"),
        ('width="300px" viewBox="0 0 150 60"', 100, None),
        ('viewBox="0 0 150 60"', 50, None),
    ],
)
def test_every_unit_of_the_page(svg, size, period, unit):
    outline = svg(SOLID, size)
    assert (outline.period, outline.unit) == (pytest.approx(period), unit)
    assert_same_corners(outline, SKEWED)


@pytest.mark.parametrize(
    "clip",
    [
        '<clipPath id="c"><rect y="20" width="150" height="60"/></clipPath>',
        '<clipPath id="c" transform="scale(2)"><rect y="10" width="75" height="60"/></clipPath>',
        '<clipPath id="c" clipPathUnits="objectBoundingBox"><path d="M0 .25H1V1H0"/></clipPath>',
        '<clipPath id="c"><path clip-rule="evenodd" d="M-9 0H160V60H-9zM-5 5H155V20H-5z"/>'
        "</clipPath>",
    ],
)
def test_a_clip_cuts_the_tips(svg, clip):
    outline = svg(f'{clip}<g clip-path="url(#c)">{SOLID}</g>', PAGE)
    assert_same_corners(
        outline, [(0.05, -0.2), (0.1, -0.4), (0.6, -0.4), (0.8, -0.2), (1.05, -0.2)]
    )


def test_grooves_that_are_cut_by_circles(svg):
    plate = '<rect y="10" width="150" height="40"/>'
    outline = svg(plate + thrice('<circle fill="#FFF" cx="{x}" cy="10" r="20"/>'), PAGE)
    assert outline.groove_area == pytest.approx(math.pi * 0.4**2 / 2, rel=1e-3)


BLADE = [(0, 0), (0.1, 0), (0.1, -0.45), (1, -0.45), (1, 0)]


@pytest.mark.parametrize(
    "lines",
    [
        '<path d="M0 35' + "h25v-25v25h25" * 3 + '"/>',
        '<path d="M0 10V35H50V10"/>',
        '<path d="M0 35H150"/>' + thrice('<path transform="translate(25)" d="M{x} 35V10"/>'),
    ],
)
def test_a_wide_stroke_gives_a_blade_its_thickness(svg, lines):
    with pytest.warns(horbc.HorbcWarning, match="stroke width is 5 mm .*took the edge"):
        outline = svg(f'<g fill="none" stroke="red" stroke-width="5">{lines}</g>', PAGE)
    assert_same_corners(outline, BLADE, 1e-5)
    thin = svg(f'<g fill="none" stroke="red" stroke-width=".1">{lines}</g>', PAGE)
    assert_same_corners(thin, [(0, 0), (0, -0.5), (1, -0.5), (1, 0)])


@pytest.mark.parametrize(
    ("join", "loss"), [("miter", 0), ("round", 2**0.5 - 1), ("bevel", 2**-0.5)]
)
def test_a_wide_stroke_has_its_joins_at_the_tips(svg, join, loss):
    pen = f'fill="none" stroke="red" stroke-width="10" stroke-linejoin="{join}"'
    with pytest.warns(horbc.HorbcWarning, match="took the edge"):
        outline = svg(f'<path {pen} d="M0 10 25 35 50 10"/>', PAGE)
    assert outline.height == pytest.approx(0.5 - 0.1 * loss, abs=1e-4)


@pytest.mark.parametrize(
    ("body", "named"),
    [
        (f'<mask id="m"/><g mask="url(#m)">{SOLID}</g>', "mask"),
        (f'<g style="filter:blur(2px)">{SOLID}</g>', "filter"),
        (f'<g clip-path="inset(9px)">{SOLID}</g>', "clip-path"),
        (f'<pattern id="p"/><g fill="url(#p)">{SOLID}</g>', "pattern"),
        (f'<use href="other.svg#a"/>{SOLID}', "other.svg"),
        (f'<image href="rib.png"/>{SOLID}', "bitmap"),
        (f'<g transform="translate(0 -20)">{SOLID}</g>', "edge of the page"),
        (f'<g transform="scale(.1)">{SOLID}</g><path {PEN} d="M99 9l1 2 1-2"/>', "other outlines"),
        (f'<polyline fill="none" stroke="red" stroke-width="2" points="{WALL}"/>', "stroke width"),
        (BASE + ribs('fill="red"'), "different colours"),
    ],
)
def test_what_is_not_honoured_or_is_guessed_is_named(svg, body, named):
    with pytest.warns(horbc.HorbcWarning, match=named):
        assert_same_corners(svg(body, PAGE), SKEWED)


def test_a_hidden_layer_can_be_asked_for(svg):
    body = f'<g {INKSCAPE} inkscape:label="new" display="none">{LINE}</g><path {OTHER}/>'
    assert_same_corners(svg(body, PAGE, layer="new"), SKEWED)


def test_a_plot_by_matplotlib(tmp_path):
    from matplotlib.figure import Figure

    figure = Figure()
    axes = figure.subplots()
    axes.fill_between(*repeated(SKEWED, 5).T, -1)
    axes.set(aspect="equal", xlim=(0.3, 4.5))
    axes.set_axis_off()
    figure.savefig(tmp_path / "plot.svg")
    assert_same_corners(horbc.shape(tmp_path / "plot.svg"), SKEWED)


@pytest.mark.parametrize("use", ['<use href="#g7"/>', '<path clip-path="url(#c)" d="M0 0H9V9"/>'])
def test_copies_of_copies_are_refused_before_they_are_made(svg, use):
    groups = [f'<g id="g{k + 1}">' + f'<use href="#g{k}"/>' * 10 + "</g>" for k in range(7)]
    clip = '<clipPath id="c"><use href="#g7"/></clipPath>'
    with pytest.raises(horbc.InputError, match="more than 20,000 copied shapes"):
        svg(f'<defs><g id="g0">{LINE}</g>{"".join(groups)}{clip}</defs>{use}')


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (f'<g id="a">{LINE}<use href="#a"/></g>', "copy of itself"),
        ('<path d="M0 0 1 1 2 0 x 3 1 4 0"/>', "damaged"),
        ('<image href="rib.png"/>', "no lines.*bitmap"),
        ('<rect width="3furlongs" height="1"/>', "3furlongs"),
    ],
)
def test_a_refusal_names_its_cause(svg, body, cause):
    with pytest.raises(horbc.InputError, match=cause):
        svg(body)


def test_odd_numbers_are_read_or_refused_but_never_crash(svg):
    rng, refused = np.random.default_rng(0), 0
    odd = ["0", "0", "-7", "3", "30", "50", "1e-12", "1e30", "1e999", ""]
    for body in [*SHOWN_ALIKE.values()] * 6:
        parts = re.split(r'(?<=[ ,"a-zA-Z])(\d+)', body)
        for place in rng.integers(len(parts) // 2, size=3):
            parts[2 * place + 1] = rng.choice(odd)
        try:
            with warnings.catch_warnings(action="ignore", category=horbc.HorbcWarning):
                svg("".join(parts), PAGE)
        except horbc.InputError:
            refused += 1
    assert refused > 20
