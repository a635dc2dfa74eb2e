import json
import math

import numpy as np
import openpyxl
import pytest
import trimesh

import horbc
from tests.readers.drawings.walls import (
    SKEWED,
    TRAPEZOID,
    assert_same_corners,
    assert_same_wall,
    listed,
    repeated,
    solid,
    write_stl,
)


def test_the_same_trapezoid_in_every_format_gives_the_same_coefficients(tmp_path, dxf, svg):
    points = 50 * TRAPEZOID
    np.savetxt(tmp_path / "rib.csv", points, "%.5f", ",")
    book = openpyxl.Workbook()
    for row in points.tolist():
        book.active.append(row)
    book.save(tmp_path / "rib.xlsx")
    space, read = dxf
    space.add_lwpolyline(points)
    stl = write_stl(tmp_path / "rib.stl", solid(repeated(TRAPEZOID, 5)), scale=50)
    drawn = svg(f'<polyline points="{listed(points)}"/>')
    for source in (tmp_path / "rib.csv", tmp_path / "rib.xlsx", read(), drawn, stl):
        assert_same_wall(source, "trapezoid:height=0.5,tip_angle=30")


def test_loose_lines_are_joined_and_annotation_is_left_out(dxf):
    space, read = dxf
    wall = solid(repeated(SKEWED, 3))
    for k in [*np.random.default_rng(0).permutation(len(wall)).tolist(), 2]:
        space.add_line(*[wall[k - 1], wall[k]][:: (-1) ** k])
    space.add_text("riblet")
    space.add_linear_dim((0, 1), (0, 0), (1, 0)).render()
    space.add_line((1, -2), (1, 1))
    space.add_lwpolyline([(-5, -5), (9, -5), (9, 9), (-5, 9)], close=True)
    outline = read()
    assert_same_corners(outline, SKEWED)
    assert (outline.period, outline.unit) == (pytest.approx(1), "mm")


def test_arcs_bulges_ellipses_and_splines_stay_curves(tmp_path, dxf):
    space, read = dxf
    half = math.sqrt(0.5)
    for draw in (
        lambda: space.add_arc((0.5, 0), 0.5, 180, 360),
        lambda: space.add_arc((-0.5, 0), 0.5, 180, 0, dxfattribs={"extrusion": (0, 0, -1)}),
        lambda: space.add_lwpolyline([(k, 0, 1) for k in range(4)], format="xyb"),
        lambda: space.add_polyline2d([(1, 0, -1), (0, 0, 0)], format="xyb"),
        lambda: space.add_ellipse((0, 0), (0.5, 0), 1, math.pi, 2 * math.pi),
        lambda: space.add_rational_spline(
            [(0, 0), (0, -0.5), (0.5, -0.5), (1, -0.5), (1, 0)],
            [1, half, 1, half, 1],
            2,
            [0, 0, 0, 1, 1, 2, 2, 2],
        ),
    ):
        space.delete_all_entities()
        draw()
        outline = read()
        assert outline.groove_area == pytest.approx(math.pi / 8, abs=1e-9)
        assert 2 <= len(outline.curves) == len(outline.points) - 1 <= 8
    assert_same_wall(outline, "scalloped")


def test_an_array_of_blocks_gives_one_period(dxf):
    space, read = dxf
    space.doc.blocks.new("rib").add_lwpolyline(SKEWED)
    space.add_blockref("rib", (7, 7)).grid((1, 4), (1, 1))
    assert_same_corners(read(), SKEWED)


def test_a_dxf_may_be_binary_or_saved_again_by_an_editor(tmp_path, dxf):
    space, read = dxf
    space.add_lwpolyline(SKEWED)
    expected, path = read().points, tmp_path / "rib.dxf"
    path.write_bytes(path.read_text().replace("\n", " \r\n").encode("utf-16"))
    assert np.array_equal(horbc.shape(path).points, expected)
    space.doc.saveas(path, fmt="bin")
    assert np.array_equal(horbc.shape(path).points, expected)


def test_two_profiles_need_a_layer(dxf):
    space, read = dxf
    space.add_lwpolyline(SKEWED, dxfattribs={"layer": "new"})
    space.add_lwpolyline(TRAPEZOID + 5, dxfattribs={"layer": "old"})
    with pytest.raises(horbc.InputError, match=r"--layer \('new', 'old'\)"):
        read()
    assert_same_corners(read(layer="new"), SKEWED)
    with pytest.raises(horbc.InputError, match="the layers are"):
        read(layer="newest")


def test_a_line_standing_on_the_wall_is_not_dropped_as_annotation(dxf):
    space, read = dxf
    space.add_lwpolyline(TRAPEZOID)
    space.add_line((0.5, -0.5), (0.5, -0.2))
    with pytest.raises(horbc.InputError, match="separate outlines"):
        read()


def test_svg_arcs_and_beziers_follow_their_transforms(svg):
    size = 'width="10mm" height="10mm" viewBox="0 0 100 100"'
    squashed = svg('<g transform="skewX(10) scale(2,1)"><path d="M0 0a5 5 0 0 0 10 0"/></g>', size)
    assert squashed.groove_area == pytest.approx(math.pi / 16, abs=1e-9)
    assert (squashed.period, squashed.unit) == (pytest.approx(2), "mm")
    parabolas = svg('<rect width="99" height="99"/><path d="M0 0q.5 1 1 0 .5 1 1 0 .5 1 1 0"/>')
    assert parabolas.groove_area == pytest.approx(1 / 3, abs=1e-12)
    assert parabolas.unit is None


def test_svg_is_read_as_it_is_shown(svg):
    hidden = '<defs><path d="M0 0L1 2 3 0"/></defs><path style="display:none" d="M0 0L1 2 3 0"/>'
    assert_same_corners(svg(f'{hidden}<polygon points="{listed(solid(SKEWED))}"/>'), SKEWED)


@pytest.mark.parametrize("decimals", [3, 9])
def test_part_periods_at_the_ends_and_rounded_digits_are_allowed_for(svg, decimals):
    wall = repeated(SKEWED, 5)[1:-1]
    wall[0, 0] += 0.2
    outline = svg(f'<polyline points="{listed((wall * 100 / 3).round(decimals))}"/>')
    assert_same_corners(outline, SKEWED, 4e-5)


def test_a_fluid_domain_or_a_hanging_solid_needs_its_side_named(svg):
    domain = f'<polygon points="{listed([*SKEWED, (1, 2), (0, 2)])}"/>'
    with pytest.raises(horbc.InputError, match="--fluid above"):
        svg(domain)
    assert_same_corners(svg(domain, fluid="above"), SKEWED)
    hanging = f'<polygon points="{listed(solid(SKEWED) * [1, -1])}"/>'
    assert_same_corners(svg(hanging, fluid="below"), SKEWED)


def test_unlike_ribs_are_kept_together(svg):
    pair = np.array([(0, 0), (0.25, -0.3), (0.5, -0.1), (0.75, -0.3), (1, 0)])
    for count in (1, 3):
        assert_same_corners(svg(f'<polyline points="{listed(repeated(pair, count))}"/>'), pair)


@pytest.mark.parametrize("axes", ["xyz", "yxz", "zxy", "xzy", "zyx"])
@pytest.mark.parametrize("closed", [True, False])
def test_an_stl_is_cut_across_its_ribs_however_it_lies(tmp_path, axes, closed):
    from_valley = np.array([(0, -0.4), (0.2, -0.4), (0.6, 0), (0.7, -0.4), (1, -0.4)])
    for wall in (SKEWED, from_valley, repeated(SKEWED, 4)):
        path = write_stl(tmp_path / "rib.stl", solid(wall) if closed else wall, axes, closed=closed)
        assert_same_corners(horbc.shape(path), SKEWED)


@pytest.mark.parametrize("kind", ["stl", "stl_ascii"])
def test_an_stl_in_metres_with_vertical_walls(tmp_path, kind):
    wall = horbc.shape("sawtooth").points
    for section in (solid(wall[1:]), solid(repeated(wall, 30)[1:])):
        path = write_stl(tmp_path / "rib.stl", section, kind=kind, scale=5e-5)
        outline = horbc.shape(path)
        assert outline.period == pytest.approx(5e-5)
        assert_same_corners(outline, "sawtooth")


def test_slanting_ribs_are_not_cut_unasked(tmp_path):
    mesh = trimesh.load(write_stl(tmp_path / "rib.stl", solid(repeated(SKEWED, 9))))
    mesh.apply_transform(trimesh.transformations.rotation_matrix(0.3, (0, 0, 1)))
    mesh.export(tmp_path / "slant.stl")
    with pytest.raises(horbc.InputError, match="no ribs that run straight"):
        horbc.shape(tmp_path / "slant.stl")


@pytest.mark.parametrize("suffix", ["dxf", "svg", "stl", "xlsx"])
@pytest.mark.parametrize("content", [b"hello", b"solid a\nfacet normal 0", bytes(range(256)) * 9])
def test_a_damaged_file_is_refused(tmp_path, suffix, content):
    path = tmp_path / f"bad.{suffix}"
    path.write_bytes(content)
    with pytest.raises(horbc.InputError, match=f"bad.{suffix}: "):
        horbc.shape(path)


@pytest.mark.parametrize("unit", ["UM", "µm", "furlong"])
def test_the_unit_of_a_saved_result_may_be_spelled_as_elsewhere(tmp_path, command, unit):
    _, saved, _ = command("coefficients", "sawtooth", "--order", 1, "--tol", 1e-3, "--json")
    document = json.loads(saved)
    document["outline"] |= {"period": 50, "unit": unit}
    (tmp_path / "rib.json").write_text(json.dumps(document))
    status, output, errors = command("shape", "rib.json")
    assert (status, "furlong" in errors) == (2, True) if unit == "furlong" else "50 um" in output
