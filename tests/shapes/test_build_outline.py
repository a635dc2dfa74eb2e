import numpy as np
import pytest

from horbc_core.errors import InputError
from horbc_core.shapes.build import MAX_VERTICES, build_outline
from horbc_core.shapes.curve import Curve
from horbc_core.shapes.presets import PRESETS, preset

VALID = {
    "flat": [(0, 0), (1, 0)],
    "overhang": [(0, 0), (0.6, 0), (0.6, -0.1), (0.3, -0.1), (0.3, -0.5), (1, -0.5), (1, 0)],
    "blade at the ends": [(0, 0), (0, -0.5), (1, -0.5), (1, 0)],
    "blade inside": [(0, -0.5), (0, 0), (0, -0.5), (1, -0.5)],
    "slanted blade": [(0, 0), (-0.3, -0.7), (0.7, -0.7), (1, 0)],
    "blade over its neighbours": [(0, 0), (-2.3, -0.7), (-1.3, -0.7), (1, 0)],
    "blade on a step": [(0, 0), (0, -0.2), (0.5, -0.2), (0.5, -0.5), (1, -0.5), (1, 0)],
    "T blade": [
        (0, -1), (0, 0), (-0.2, 0), (0.2, 0), (0, 0), (0, -1), (1, -1),
    ],
    "narrow slot": [(0, 0), (0, -1), (1e-7, -1), (1e-7, 0), (1, 0)],
}  # fmt: skip
INVALID = {
    "NaN": [(0, 0), (0.5, np.nan), (1, 0)],
    "not periodic": [(0, 0), (0.5, -1), (1, 0.01)],
    "not periodic: it starts": [(0, 0), (0.5, -1), (1, 0), (0, 0)],
    "at least two": [(0, 0)],
    "crosses or touches itself near y = 0.5, z = -0.3125": [
        (0, 0), (0.8, -0.5), (0.2, -0.5), (1, 0),
    ],
    "crosses": [(0, 0), (1.6, -0.2), (0.5, -0.5), (0.4, -1), (1.7, -1), (1.7, 0), (1, 0)],
    "touches": [(0, 0), (0.5, 0), (0.5, -1), (0.5, 0), (1, 0)],
    "touches itself": [(0, 0), (0.5, 0), (0.2, -1), (0.8, -1), (0.5, 0), (1, 0)],
    "periods deep": [(0, 0), (0.5, -51), (1, 0)],
}  # fmt: skip


@pytest.mark.parametrize("name", PRESETS)
def test_a_preset_is_already_normal(name):
    given = preset(name)
    built = build_outline(given.points, shear_free=given.shear_free)
    assert np.array_equal(built.points, given.points)
    assert built.shear_free == given.shear_free


@pytest.mark.parametrize("name", VALID)
@pytest.mark.parametrize("direction", [1, -1])
def test_unit_offset_direction_and_spare_points_change_nothing(name, direction):
    points = np.array(VALID[name], dtype=float)
    t = np.sort(np.concatenate([np.arange(0, len(points) - 0.9, 0.25), [0, 1]]))
    dense = np.column_stack([np.interp(t, np.arange(len(points)), c) for c in points.T])
    outline = build_outline((dense * 3.7e-5 + [1e-4, -2e-4])[::direction])
    assert outline.points == pytest.approx(points, abs=1e-13)
    assert outline.period == pytest.approx(3.7e-5)
    assert np.array_equal(outline.points[-1], outline.points[0] + [1, 0])


def test_a_start_in_mid_flank_is_no_vertex():
    outline = build_outline([(0, 1), (1, 0), (3, 2), (4, 1)])
    assert outline.points.tolist() == [[0, -0.5], [0.5, 0], [1, -0.5]]


@pytest.mark.parametrize("cause", INVALID)
def test_a_bad_outline_is_refused_with_its_cause(cause):
    with pytest.raises(InputError, match=cause):
        build_outline(INVALID[cause])


def test_only_true_vertices_count_against_the_limit():
    y = np.linspace(0, 1, 4 * MAX_VERTICES + 1)
    assert len(build_outline(np.column_stack([y, abs(y - 0.5)])).points) == 3
    with pytest.raises(InputError, match="10,000 vertices"):
        build_outline(np.column_stack([y, np.cos(2 * np.pi * y)]))


def test_shear_free_segments_follow_a_reversal():
    outline = build_outline([(4, 0), (3, 0), (2, 0), (0, 0)], shear_free=[0])
    (index,) = outline.shear_free
    assert np.diff(outline.points[:, 0])[index] == 0.25
    with pytest.raises(InputError, match="whole wall"):
        build_outline([(0, 0), (1, 0)], shear_free=[0])
    with pytest.raises(InputError, match="horizontal"):
        build_outline([(0, 0), (0.5, -1), (1, 0)], shear_free=[0])


def test_a_curve_is_split_at_its_crest():
    bump = Curve.through(lambda t: np.column_stack([2 - t, t * (1 - t)]))
    outline = build_outline([(2, 0), (1, 0), (0, 0)], curves={0: bump})
    assert outline.points[2] == pytest.approx([0.75, 0])
    assert sorted(outline.curves) == [1, 2]
    assert outline.groove_area == pytest.approx(1 / 8 - 1 / 24)


def test_a_curve_that_crosses_the_wall_is_refused():
    bulge = Curve.through(lambda t: np.column_stack([4 * t * (1 - t), -t]))
    with pytest.raises(InputError, match="crosses"):
        build_outline([(0, 0), (0, -1), (0.5, -1), (0.5, 0), (1, 0)], curves={0: bulge})


def test_crossings_agree_with_a_test_of_all_pairs():
    def side(a, b, c):
        return np.sign((b - a)[0] * (c - a)[1] - (b - a)[1] * (c - a)[0])

    rng = np.random.default_rng(0)
    verdicts = []
    for _ in range(150):
        period = np.column_stack([np.arange(5) / 5 + rng.normal(0, 0.2, 5), rng.random(5)])
        wall = np.concatenate([period + np.array([k, 0]) for k in range(4)])
        crossed = any(
            side(wall[i], wall[i + 1], wall[j]) != side(wall[i], wall[i + 1], wall[j + 1])
            and side(wall[j], wall[j + 1], wall[i]) != side(wall[j], wall[j + 1], wall[i + 1])
            for i in range(5)
            for j in range(i + 2, len(wall) - 1)
        )
        verdicts.append(crossed)
        if crossed:
            with pytest.raises(InputError, match="crosses"):
                build_outline(wall[:6])
        else:
            assert len(build_outline(wall[:6]).points) == 6
    assert 30 < sum(verdicts) < 120
