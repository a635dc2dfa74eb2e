"""Known walls, and ways to write and compare them."""

import math

import numpy as np
import pytest
import trimesh

import horbc

FOOT = 0.5 * math.tan(math.radians(15))
TRAPEZOID = np.array([(0, 0), (FOOT, -0.5), (1 - FOOT, -0.5), (1, 0)])
SKEWED = np.array([(0, 0), (0.1, -0.4), (0.6, -0.4), (1, 0)])


def repeated(period, count):
    return np.vstack([period[:1], *(period[1:] + np.array([k, 0]) for k in range(count))])


def solid(wall):
    return np.vstack([wall, (wall[-1, 0], -1), (wall[0, 0], -1)])


def assert_same_wall(outline, expected, tolerance=1e-5):
    got, wanted = (
        horbc.coefficients(each, tol=tolerance / 5).values for each in (outline, expected)
    )
    assert got == pytest.approx(wanted, abs=tolerance)


def assert_same_corners(outline, expected, tolerance=2e-6):
    def from_crest(points):
        top = np.argmax(points[:-1, 1] - 1e-3 * np.roll(points[:-1, 1], 1))
        points = np.roll(points[:-1], -top, axis=0) - points[top]
        return np.column_stack([(points[:, 0] + 0.01) % 1, points[:, 1]])

    wanted = from_crest(horbc.shape(expected).points)
    assert from_crest(outline.points) == pytest.approx(wanted, abs=tolerance)


def listed(points):
    return " ".join(f"{y:.9g},{-z:.9g}" for y, z in points)


def write_stl(path, section, axes="xyz", *, closed=True, kind="stl", scale=1):
    """`axes` names those along the ribs, across them and up."""
    count = len(section)
    vertices = np.array([(x, y, z) for x in (0, 3) for y, z in section])
    faces = []
    for i in range(count - (not closed)):
        j = (i + 1) % count
        faces += [(i, j, j + count), (i, j + count, i + count)]
    for end in (0, count) if closed else ():
        faces += [(end, end + i, end + i + 1) for i in range(1, count - 1)]
    mesh = trimesh.Trimesh(
        scale * vertices[:, [axes.index(a) for a in "xyz"]], faces, process=False
    )
    mesh.export(path, file_type=kind)
    return path
