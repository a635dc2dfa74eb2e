"""DXF and STL as CAD programs save them."""

from itertools import pairwise

import numpy as np
import pytest
import trimesh

import horbc
from tests.readers.drawings.walls import SKEWED, assert_same_corners, repeated, solid, write_stl

pytestmark = pytest.mark.filterwarnings("error::horbc.HorbcWarning")
WALL = repeated(SKEWED, 3)
OTHER = [(1, 0), (1.5, 1), (2, 0)]


def in_block(space, layer="0", **reference):
    space.doc.blocks.new("other").add_lwpolyline(OTHER, dxfattribs={"layer": layer})
    space.add_blockref("other", (0, 0), dxfattribs=reference)


def frozen_reference(space):
    space.doc.layers.add("old").freeze()
    space.doc.blocks.new("other").add_lwpolyline(OTHER, dxfattribs={"layer": "shown"})
    space.add_blockref("other", (0, 0), dxfattribs={"layer": "old"})


def layer_off(space):
    space.doc.layers.add("Old").off()
    space.add_lwpolyline(OTHER, dxfattribs={"layer": "OLD"})


def dashed_by_layer(space):
    space.doc.linetypes.add("Strich", [0.3, 0.2, -0.1])
    space.doc.layers.add("Hilfslinien", linetype="Strich")
    space.add_line((1, 0), (1, 2), dxfattribs={"layer": "Hilfslinien"})


def dashed_by_block(space):
    space.doc.blocks.new("axis").add_line((1, 0), (1, 2), dxfattribs={"linetype": "BYBLOCK"})
    space.add_blockref("axis", (0, 0), dxfattribs={"linetype": "CENTER2"})


ADDITIONS = {
    "invisible": lambda space: space.add_lwpolyline(OTHER, dxfattribs={"invisible": 1}),
    "invisible block": lambda space: in_block(space, invisible=1),
    "frozen reference": frozen_reference,
    "layer off": layer_off,
    "centre line": lambda space: space.add_line((1, 0), (1, 2), dxfattribs={"linetype": "CENTER"}),
    "centre layer": lambda space: space.add_line((1, 0), (1, 2), {"layer": "Centerlines"}),
    "dashed by layer": dashed_by_layer,
    "dashed by block": dashed_by_block,
    "axis into the solid": lambda space: space.add_line((1, 0), (1, -3)),
    "arrowhead": lambda space: space.add_solid([(1, 0), (0.9, 0.2), (1.1, 0.2)]),
    "hatch": lambda space: space.add_hatch().paths.add_polyline_path(solid(WALL)),
    "paper space": lambda space: space.doc.paperspace().add_lwpolyline(OTHER),
}


@pytest.mark.parametrize("loose", [True, False])
@pytest.mark.parametrize("addition", ADDITIONS)
def test_what_is_hidden_or_only_a_guide_is_left_out(dxf, addition, loose):
    space, read = dxf
    wall = space.add_lwpolyline(WALL)
    if loose:
        wall.explode()
    ADDITIONS[addition](space)
    assert_same_corners(read(), SKEWED)


def test_blocks_are_turned_mirrored_scaled_and_nested(dxf):
    space, read = dxf
    space.doc.blocks.new("rib", base_point=(3, 1)).add_lwpolyline(SKEWED * [1, -0.5])
    row = space.doc.blocks.new("row")
    row.add_blockref("rib", (7, 7), dxfattribs={"xscale": -2, "yscale": 4}).grid((1, 4), (0, 2))
    space.add_blockref("row", (1, 2), dxfattribs={"rotation": 180})
    outline = read()
    assert_same_corners(outline, SKEWED)
    assert outline.period == pytest.approx(2)


def test_a_polyline_is_as_wide_as_it_is_shown(dxf):
    space, read = dxf
    steps = [(0, 0), (0.2, 0), (0.2, -0.5), (1, -0.5), (1, 0)]
    wall = repeated(np.array(steps), 3)
    for draw in (
        lambda: space.add_lwpolyline(wall, dxfattribs={"const_width": 0.02}),
        lambda: space.add_lwpolyline([(*p, 0.02, 0.02) for p in wall], format="xyse"),
        lambda: space.add_polyline2d(
            wall.tolist(), dxfattribs={"default_start_width": 0.02, "default_end_width": 0.02}
        ),
    ):
        space.delete_all_entities()
        draw()
        with pytest.warns(horbc.HorbcWarning, match="width is 20 um"):
            assert_same_corners(read(), [(0, 0), (0.22, 0), (0.22, -0.5), (1, -0.5), (1, 0)])


def test_what_is_not_read_is_named(dxf):
    space, read = dxf
    space.add_lwpolyline([(*p, 0.02, 0) for p in WALL], format="xyse")
    space.add_3dface([(0, 0), (1, 0), (1, 1)])
    with pytest.warns(horbc.HorbcWarning) as caught:
        read()
    for what, warning in zip(("width that varies", "3DFACE"), caught, strict=True):
        assert what in str(warning.message)


def test_arcs_whose_centres_were_rounded_still_join(dxf):
    space, read = dxf
    for k in range(6):
        space.add_arc((round(k * 50 / 3, 2), 0), 8.33, 180, 360)
    assert read().groove_area == pytest.approx(np.pi / 8, rel=2e-3)


@pytest.mark.parametrize("header", ["", "0 SECTION 2 HEADER 9 $ACADVER 1 AC1015 0 ENDSEC "])
def test_a_dxf_that_states_no_unit_has_none(tmp_path, header):
    lines = [f"0 LINE 8 0 10 {a[0]} 20 {a[1]} 11 {b[0]} 21 {b[1]}" for a, b in pairwise(WALL)]
    text = f"{header}0 SECTION 2 ENTITIES {' '.join(lines)} 0 ENDSEC 0 EOF "
    (tmp_path / "rib.dxf").write_text(text.replace(" ", "\n"))
    assert horbc.shape(tmp_path / "rib.dxf").unit is None


def test_huge_and_endless_arrays_are_refused_before_they_are_made(dxf):
    space, read = dxf
    block = space.doc.blocks.new("rib")
    block.add_lwpolyline(SKEWED)
    space.add_blockref("rib", (0, 0)).grid((3000, 3000), (1, 1))
    with pytest.raises(horbc.InputError, match="more than 100,000 shapes"):
        read()
    block.add_blockref("rib", (1, 0))
    with pytest.raises(horbc.InputError, match="copy of itself"):
        read()


@pytest.mark.parametrize(
    "resave",
    [
        lambda data: data + b"\r\n",
        lambda data: data + bytes(512),
        lambda data: b"solid rib".ljust(80) + data[80:] + b"endsolid rib\n",
        lambda data: data[:80] + bytes(4) + data[84:],
    ],
)
def test_a_binary_stl_with_other_bytes_around_its_triangles(tmp_path, resave):
    path = write_stl(tmp_path / "rib.stl", solid(WALL))
    path.write_bytes(resave(path.read_bytes()))
    assert_same_corners(horbc.shape(path), SKEWED)


def test_an_stl_whose_count_is_wrong_is_not_read_in_silence(tmp_path):
    data = (path := write_stl(tmp_path / "rib.stl", solid(WALL))).read_bytes()
    path.write_bytes(data + data[-100:])
    with pytest.warns(horbc.HorbcWarning, match="100 bytes after"):
        horbc.shape(path)
    path.write_bytes(data[:-100])
    with pytest.raises(horbc.InputError, match="cut short"):
        horbc.shape(path)


@pytest.mark.parametrize("sunk", [0, 0.1])
@pytest.mark.parametrize("margin", [0, 2])
def test_ribs_that_are_bodies_of_their_own_are_united_with_the_plate(tmp_path, sunk, margin):
    plate = trimesh.creation.box(bounds=[(-margin, -margin, -1), (9 + margin, 4 + margin, 0)])
    ribs = [trimesh.creation.box(bounds=[(0, k, -sunk), (9, k + 0.2, 0.5)]) for k in range(4)]
    trimesh.util.concatenate([plate, *ribs]).export(tmp_path / "rib.stl")
    assert_same_corners(horbc.shape(tmp_path / "rib.stl"), "rectangle:height=0.5,width=0.2")


def test_a_border_a_title_block_and_a_hole_are_left_out_with_a_warning(dxf):
    space, read = dxf
    space.add_lwpolyline(solid(WALL), close=True)
    space.add_circle((1, -0.7), 0.1)
    space.add_lwpolyline([(-5, -5), (9, -5), (9, 9), (-5, 9)], close=True)
    space.add_lwpolyline([(3, -5), (3, -3), (9, -3)])
    with pytest.warns(horbc.HorbcWarning, match="2 other outlines"):
        assert_same_corners(read(), SKEWED)


def test_arcs_between_margins_stay_exact(dxf):
    space, read = dxf
    grooves = [point for k in range(8) for point in ((k, 0, 1), (k + 0.95, 0, 0))]
    space.add_lwpolyline([(-3, 0, 0), *grooves, (12, 0, 0)], format="xyb")
    assert read().groove_area == pytest.approx(np.pi * 0.95**2 / 8, abs=1e-9)
