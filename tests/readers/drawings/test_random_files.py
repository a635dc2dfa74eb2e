"""Random riblets, saved with several periods, margins, offsets and rounding, and read back."""

import warnings

import ezdxf
import numpy as np
import openpyxl
import pytest

import horbc
from tests.readers.drawings.walls import repeated, write_stl


def random_period(rng):
    """Corners from a foot to the next one."""
    height, foot = rng.uniform(0.15, 0.9), rng.uniform(0.1, 0.6)
    tip, lean = rng.uniform(0, 0.8 * foot), rng.uniform(-0.15, 0.15)
    angles = np.linspace(0, np.pi, rng.integers(6, 20))
    corners = [
        [(0, 0), (foot / 2, height), (foot, 0)],
        [(0, 0), ((foot - tip) / 2, height), ((foot + tip) / 2, height), (foot, 0)],
        [(0, 0), (0, height), (foot, height), (foot, 0)],
        [(0, 0), (rng.uniform(0.2, 0.9), height)],
        [(0, 0), (lean, height), (lean + foot / 4, height), (foot / 4, 0)],
        [(0, 0), (0.1, height), (0.2, 0), (0.5, 0), (0.6, 0.6 * height), (0.7, 0)],
        np.column_stack([foot * (1 - np.cos(angles)) / 2, height * np.sin(angles)]).round(12),
    ][rng.integers(7)]
    return np.array([*corners, (1, 0)], dtype=float)


def random_plate(rng, period):
    """The wall's points, its spacing, and the decimals that round it to 0.03% or less of that."""
    has_margins = rng.random() < 0.5
    count = rng.choice([3, 4, 5, 7, 12, 40] if has_margins else [2, 3, 6, 13, 40])
    size = len(period) - 1
    first = rng.choice([0, np.argmax(period[:, 1])]) if has_margins else rng.integers(size)
    wall = repeated(period, count + 1)[first : first + count * size + 1]
    if has_margins:
        left, right = rng.uniform(0.3, 6, 2)
        wall = np.vstack([wall[0] - [left, 0], wall, wall[-1] + [right, 0]])
    spacing = 10 ** rng.uniform(-4.5, 2)
    offset = rng.choice([0, 30, 1000]) * rng.uniform(-1, 1, 2)
    decimals = int(np.ceil(-np.log10(6e-4 * spacing))) + rng.choice([0, 0, 1, 6])
    return ((wall + offset) * spacing).round(decimals), spacing, decimals


def with_base(wall):
    (left, low), (right, high) = wall.min(axis=0), wall.max(axis=0)
    left, right = wall[[0, -1], 0]
    return np.vstack([wall, (right, 2 * low - high), (left, 2 * low - high)])


def write_csv(path, wall, decimals, rng):
    np.savetxt(path, wall[:: rng.choice([1, -1])], f"%.{decimals}f", ",", header="y,z")


def write_xlsx(path, wall, decimals, rng):
    book = openpyxl.Workbook()
    for row in [["y", "z"], *wall.tolist()]:
        book.active.append(row)
    book.save(path)


def write_svg(path, wall, decimals, rng):
    def listed(points):
        return " ".join(f"{y:.{decimals}f},{-z:.{decimals}f}" for y, z in points)

    body = [
        f'<polyline fill="none" stroke="black" stroke-width="1e-9" points="{listed(wall)}"/>',
        f'<polygon points="{listed(with_base(wall))}"/>',
        f'<path d="m{listed(np.diff(wall, axis=0, prepend=0))}"/>',
    ][rng.integers(3)]
    path.write_text(f'<svg xmlns="http://www.w3.org/2000/svg">{body}</svg>')


def write_dxf(path, wall, decimals, rng):
    document = ezdxf.new("R12")
    points = with_base(wall) if rng.random() < 0.5 else wall
    if rng.random() < 0.5:
        document.modelspace().add_polyline2d(points.tolist(), close=points is not wall)
    else:
        for k in rng.permutation(np.arange(points is wall, len(points))):
            document.modelspace().add_line(points[k - 1], points[k])
    document.saveas(path)


def write_solid(path, wall, decimals, rng):
    axes, kind = rng.choice(["xyz", "yxz", "zxy"]), rng.choice(["stl", "stl_ascii"])
    size = np.ptp(wall[:, 0])
    write_stl(path, with_base(wall) / size, axes, kind=kind, scale=size)


WRITERS = {
    "csv": write_csv,
    "xlsx": write_xlsx,
    "svg": write_svg,
    "dxf": write_dxf,
    "stl": write_solid,
}


def errors_of(seed, folder):
    """By format, the relative errors of h1 - a1 and of the period."""
    rng = np.random.default_rng(seed)
    period = random_period(rng)
    true = horbc.coefficients(horbc.shape(period), 1, 1e-4).protrusion_difference
    errors = {}
    for suffix, write in WRITERS.items():
        wall, spacing, decimals = random_plate(rng, period)
        write(path := folder / f"{seed}.{suffix}", wall, decimals, rng)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", horbc.HorbcWarning)
            outline = horbc.shape(path)
        if caught:
            # Only a table of exact copies is taken whole, and it says how to take one rib.
            assert suffix in ("csv", "xlsx"), caught[0].message
            assert "like ribs" in str(caught[0].message)
            outline = horbc.shape(path, period=spacing)
        read = horbc.coefficients(outline, 1, 1e-4).protrusion_difference
        errors[suffix] = abs(read / true - 1), abs(outline.period / spacing - 1)
    return errors


@pytest.mark.parametrize("seed", range(16))
def test_every_format_gives_the_protrusion_difference_within_one_percent(seed, tmp_path):
    for suffix, (difference, period) in errors_of(seed, tmp_path).items():
        assert difference < 0.01, suffix
        assert period < 1e-3, suffix
