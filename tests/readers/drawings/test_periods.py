"""Which part of a wall of several ribs is taken as the period."""

import numpy as np
import pytest

import horbc
from tests.readers.drawings.walls import SKEWED, assert_same_corners, listed, repeated, solid

pytestmark = pytest.mark.filterwarnings("error:(?!.*the periods differ):horbc.HorbcWarning")
FROM_FOOT = np.array([(0, -0.4), (0.4, 0), (0.5, -0.4), (1, -0.4)])


@pytest.fixture(params=["table", "drawing"])
def read(request, tmp_path, svg):
    def table(points, **options):
        np.savetxt(tmp_path / "rib.csv", points, "%.9g", ",")
        return horbc.shape(tmp_path / "rib.csv", **options)

    def drawing(points, **options):
        return svg(f'<polyline points="{listed(points)}"/>', **options)

    return table if request.param == "table" else drawing


def with_margins(wall, width=3):
    return np.vstack([wall[0] - [width, 0], wall, wall[-1] + [width, 0]])


@pytest.mark.parametrize("count", [3, 30])
@pytest.mark.parametrize("period", [SKEWED, FROM_FOOT])
def test_flat_margins_are_left_out_unless_the_file_is_to_be_taken_whole(read, period, count):
    plate = with_margins(repeated(period, count))
    outline = read(plate)
    assert_same_corners(outline, SKEWED)
    assert "margins" in " ".join(outline.notes)
    whole = read(plate, read_as="outline")
    assert whole.period == pytest.approx(count + 6)
    assert "like ribs" in whole.notes[-1]


@pytest.mark.parametrize("level", [0.5, -2])
def test_a_rim_or_a_step_is_left_out_with_a_warning(read, level):
    wall = repeated(FROM_FOOT, 6)
    with pytest.warns(horbc.HorbcWarning, match="ends of the wall are unlike"):
        outline = read(with_margins(np.vstack([(-0.2, level), wall, (6.2, level)])))
    assert_same_corners(outline, SKEWED)


@pytest.mark.parametrize("count", [1, 2, 5])
@pytest.mark.parametrize("period", [SKEWED, FROM_FOOT])
def test_a_stated_period_is_cut_from_between_margins(read, period, count):
    assert_same_corners(read(with_margins(repeated(period, count)), period=1), SKEWED)


@pytest.mark.parametrize("length", [1.8, 2, 2.3, 3, 4.45])
def test_a_drawing_may_start_and_end_anywhere(svg, length):
    wall = repeated(SKEWED, 6)
    for start in np.arange(0.03, 1, 0.08):
        inner = wall[(wall[:, 0] > start) & (wall[:, 0] < start + length), 0]
        y = np.array([start, *inner, start + length])
        outline = svg(f'<polyline points="{listed(np.c_[y, np.interp(y, *wall.T)])}"/>')
        assert_same_corners(outline, SKEWED)


def test_a_stated_period_may_hold_several_ribs_but_must_fit(read):
    wall = repeated(SKEWED, 30)
    outline = read(wall, period=3)
    assert outline.period == pytest.approx(3)
    assert "3 like ribs" in outline.notes[-1]
    with pytest.raises(horbc.InputError, match=r"given period, 1\.3; it repeats every 1 "):
        read(wall, period=1.3)


@pytest.mark.parametrize("options", [{}, {"period": 16.6667}])
def test_rounded_digits_do_not_hide_the_repeat(read, options):
    outline = read((repeated(SKEWED, 6) * 50 / 3).round(2), **options)
    assert outline.period == pytest.approx(50 / 3, rel=1e-4)
    assert_same_corners(outline, SKEWED, 3e-4)


def test_coarse_rounding_is_averaged_out(read):
    outline = read((repeated(SKEWED, 12) * 0.0523).round(3))
    assert outline.period == pytest.approx(0.0523, rel=1e-3)
    assert_same_corners(outline, SKEWED, 5e-3)


def test_like_ribs_that_stay_in_one_period_are_warned_of(read):
    rib = FROM_FOOT[:-1]
    for starts in ([0, 0.7], [0, 0.7, 1.9, 2.5]):
        wall = np.vstack([(-1, -0.4), *(rib + np.array([y, 0]) for y in starts), (4, -0.4)])
        with pytest.warns(horbc.HorbcWarning, match=f"holds {len(starts)} like ribs"):
            assert read(wall).period == 5


def test_small_ribs_between_large_ones_are_no_plate(read):
    small = repeated(FROM_FOOT, 4)
    wall = np.vstack([(-0.8, 0.5), (-0.5, -0.4), small, (4.3, 0.5)])
    with pytest.warns(horbc.HorbcWarning, match="4 like ribs"):
        assert read(wall).period == pytest.approx(5.1)


def test_ribs_of_slightly_different_heights_stay_a_pair(svg):
    pair = np.array([(0, 0), (25, -40), (50, -1), (75, -40), (100, 0)])
    wall = np.vstack([pair[:1], *(pair[1:] + np.array([100 * k, 0]) for k in range(4))])
    with pytest.warns(horbc.HorbcWarning, match="2 like ribs"):
        assert svg(f'<polyline points="{listed(wall)}"/>').period == pytest.approx(100)


def test_a_table_of_exact_copies_is_one_period_and_says_so(tmp_path):
    np.savetxt(path := tmp_path / "rib.csv", repeated(SKEWED, 3))
    with pytest.warns(horbc.HorbcWarning, match="3 like ribs.*--period"):
        assert horbc.shape(path).period == 3
    assert_same_corners(horbc.shape(path, period=1), SKEWED)


@pytest.mark.parametrize("phase", [0, 0.25, 0.4])
@pytest.mark.parametrize(("waves", "points"), [(3, 25), (4, 49), (5, 58), (8, 33), (10, 200)])
def test_a_spline_through_several_waves_gives_one(dxf, waves, points, phase):
    space, read = dxf
    y = np.linspace(0, waves, points)
    spline = space.add_spline(np.column_stack([y, 0.25 * np.cos(2 * np.pi * (y + phase))]))
    y, z, _ = np.array(list(spline.construction_tool().approximate(40 * waves))).T
    own_error = abs(z - 0.25 * np.cos(2 * np.pi * (y + phase)))[abs(y - waves / 2) < 1].max()
    outline = read()
    assert outline.period == pytest.approx(1, rel=5e-3)
    assert outline.groove_area == pytest.approx(0.25, abs=2 * own_error + 1e-4)


def test_a_drawing_is_read_as_a_trace_only_on_request(svg):
    y = np.linspace(0, 8.3, 900)
    z = abs(y % 1 - 0.5) + np.random.default_rng(0).normal(0, 0.01, len(y))
    trace = f'<polyline points="{listed(np.c_[y, z])}"/>'
    with pytest.raises(horbc.InputError, match="not periodic"):
        svg(trace)
    with pytest.warns(horbc.HorbcWarning, match="uncertain"):
        assert svg(trace, read_as="trace").period == pytest.approx(1, rel=0.01)


def test_a_tilted_drawing_is_levelled_with_a_warning(svg):
    with pytest.warns(horbc.HorbcWarning, match="levelled it by -5°"):
        outline = svg(f'<polyline transform="rotate(5)" points="{listed(repeated(SKEWED, 5))}"/>')
    assert_same_corners(outline, SKEWED)


def test_a_plate_of_thousands_of_ribs(svg):
    plate = solid(with_margins(repeated(SKEWED, 3000), 100))
    assert_same_corners(svg(f'<polygon points="{listed(plate)}"/>'), SKEWED)


def test_no_refusal_advises_an_option_that_was_given(tmp_path, dxf, read):
    rough = np.column_stack([np.linspace(0, 1, 10_403), np.arange(10_403) % 2 * 0.01])
    for points, options in (
        (SKEWED[:-1], {"period": 0.3}),
        (repeated(SKEWED, 2)[:-1], {"period": 0.7}),
        (rough, {"simplify": 1e-6, "read_as": "outline"}),
    ):
        with pytest.raises(horbc.InputError) as refusal:
            read(points, **options)
        assert not any(f"--{name}" in str(refusal.value) for name in options)
    space, read_dxf = dxf
    space.add_lwpolyline(SKEWED + 5, dxfattribs={"layer": "other"})
    for second in (SKEWED - 5, [(0, 0, 0), (1, 1, 1), (2, 0, 3)]):
        space.add_lwpolyline(SKEWED)
        space.add_polyline3d(np.array(second).tolist())
        with pytest.raises(horbc.InputError) as refusal:
            read_dxf(layer="0")
        assert "--layer" not in str(refusal.value)
