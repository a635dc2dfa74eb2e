"""Height maps, in each layout that instruments and people save them in."""

import math
from dataclasses import replace

import numpy as np
import pytest

import horbc
from horbc_core.readers.files import read_file, read_samples
from horbc_core.readers.options import ReadOptions
from tests.readers.synthetic_scans import Scan

SMALL = Scan("sawtooth:skew=0.5", periods=5, density=50, rows=30, skew=8, steepest=60, loss=0.2)
X, Y, Z = SMALL.grid()  # 1 by 2 um
Z = Z.round(2)
GWYDDION = "# Channel: Height\n# Width: 250 µm\n# Height: {} µm\n# Value units: µm\n"


def text(rows, separator=" ", missing="nan"):
    lines = (separator.join(f"{v:.9g}" if v == v else missing for v in row) for row in rows)
    return "\n".join(lines) + "\n"


def listed(order="C"):
    return np.column_stack([each.ravel(order) for each in np.broadcast_arrays(X, Y, Z)])


def with_axes():
    return np.block([[np.full((1, 1), np.nan), X], [Y, Z]])


def serpentine():
    points = listed().reshape(*Z.shape, 3)
    points[1::2] = points[1::2, ::-1]
    return points.reshape(-1, 3)


XYZ = "x (um),y (um),z (um)\n"
LAYOUTS = {
    "gwyddion": lambda: GWYDDION.format(60) + text(Z, "\t"),
    "metres": lambda: GWYDDION.format(60).replace("s: µm", "s: m") + text(Z * 1e-6, "\t"),
    "blanks": lambda: "Pixel size,1 um x 2 um\nUnit,um\n" + text(Z, ",", "").replace("\n", ",\n"),
    "decimal commas": lambda: "dx;1,0 µm\ndy;2,0 µm\nZ unit;µm\n" + text(Z, ";").replace(".", ","),
    "words": lambda: "X step (nm): 1000\nY step (nm): 2000\nUnits: um\n" + text(Z, " ", "Bad"),
    "axes": lambda: "Units: um\ny\\x" + text(with_axes(), ",", ""),
    "long header": lambda: "Gain 1: 0 1.5 V\n" * 1500 + GWYDDION.format(60) + text(Z) + "End\n",
    "list": lambda: XYZ + text(listed(), ","),
    "list by columns": lambda: XYZ + text(listed("F"), ",", ""),
    "list of the valid": lambda: XYZ + text(listed()[np.isfinite(Z.ravel())], ","),
    "serpentine": lambda: XYZ + text(serpentine(), ","),
    "shuffled": lambda: XYZ + text(np.random.default_rng(0).permutation(listed()), ","),
    "mixed units": lambda: "X/mm Y/mm Z/um\n" + text(listed() * [1e-3, 1e-3, 1], " ", "No Data"),
    "more columns": lambda: (
        "n,x um,y um,light,z um\n"
        + text(
            np.insert(listed(), [0, 2], np.c_[range(Z.size), np.sin(range(Z.size))], axis=1), ","
        )
    ),
}


def assert_is_the_map(samples, z=Z):
    scale = {"m": 1e6, "mm": 1e3, "um": 1}[samples.unit]
    assert np.array(samples.height_map.pixel) * scale == pytest.approx([1, 2])
    np.testing.assert_allclose(samples.height_map.z * scale, z, atol=1e-6)
    assert not samples.warnings


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_the_same_map(layout, tmp_path):
    (tmp_path / "map.txt").write_text(LAYOUTS[layout](), "utf-8")
    assert_is_the_map(read_samples(tmp_path / "map.txt", ReadOptions()))


@pytest.mark.parametrize("width", [2, 3, 12, 13])
def test_a_matrix_may_have_any_width(width, tmp_path):
    header = f"# Width: {width} um\n# Height: 500 um\n# Value units: um\n"
    (tmp_path / "map.txt").write_text(header + text(Z.T[:, :width]))
    assert_is_the_map(read_samples(tmp_path / "map.txt", ReadOptions()), Z.T[:, :width])


@pytest.mark.parametrize("rows", [with_axes, listed])
def test_a_workbook_holds_a_map(rows, tmp_path):
    import openpyxl

    book = openpyxl.Workbook()
    book.active.append(["Units: um"])
    for row in rows()[: 9 if rows is with_axes else 8 * 250]:
        book.active.append([value if value == value else None for value in row])
    book.save(tmp_path / "map.xlsx")
    assert_is_the_map(read_samples(tmp_path / "map.xlsx", ReadOptions()), Z[:8])


def assert_recovers(reading, scan=SMALL):
    found, true = (horbc.coefficients(each, 2, 1e-3) for each in (reading.outline, scan.shape))
    assert reading.outline.period == pytest.approx(50, rel=3e-3)
    assert found.protrusion_difference == pytest.approx(true.protrusion_difference, rel=0.02)
    assert found["f2"] == pytest.approx(true["f2"], rel=0.1, abs=3e-4)


def test_a_bare_matrix_needs_its_scale(tmp_path):
    path = tmp_path / "map.csv"
    np.savetxt(path, replace(SMALL, row_step=0.02).grid()[2], "%.2f", ",")
    with pytest.raises(horbc.InputError, match="--pixel-size"):
        horbc.shape(path)
    assert_recovers(read_file(path, ReadOptions(pixel_size="1um", units="um")))
    assert_recovers(read_file(path, ReadOptions(period=50)))


def test_a_row_that_is_cut_short_is_refused(tmp_path):
    (tmp_path / "map.txt").write_text(GWYDDION.format(60) + text(Z)[:-300], "utf-8")
    with pytest.raises(horbc.InputError, match="line 34 has"):
        horbc.shape(tmp_path / "map.txt")


@pytest.mark.parametrize("skew", [0, -0.7, -30, 50, 88])
def test_the_ribs_may_run_any_way(skew, tmp_path):
    scan = replace(SMALL, rows=200, row_step=0.02, periods=4, skew=skew)
    reading = read_file(replace(scan, spikes=0.01).write(tmp_path / "map.txt"), ReadOptions())
    assert math.degrees(reading.scan.direction) % 180 == pytest.approx(90 + scan.skew, abs=0.15)
    assert_recovers(reading)


def test_the_whole_map_counts_and_not_its_middle_line(tmp_path):
    scan = replace(SMALL, shape="trapezoid30", density=100, rows=60, loss=0.95, bow=0.05)
    _, _, z = scan.grid()
    z += np.random.default_rng(0).normal(0, 0.5, (60, 1))
    z[25:35] = np.nan
    np.savetxt(tmp_path / "map.txt", z, "%.2f")
    assert_recovers(read_file(tmp_path / "map.txt", ReadOptions(pixel_size="0.5,2")), scan)


def test_scattered_points_and_chosen_columns_are_a_map(tmp_path, command):
    x, y = np.random.default_rng(0).random((2, 12_000)) * [[300], [40]]
    points = np.column_stack([x, y, abs((x + 0.1 * y) / math.hypot(1, 0.1) % 50 - 25)])
    (tmp_path / "cloud.csv").write_text(XYZ + text(points, ","))
    assert_recovers(read_file(tmp_path / "cloud.csv", ReadOptions()), Scan("triangle90"))
    (tmp_path / "list.csv").write_text(LAYOUTS["list"]())
    assert_recovers(read_file(tmp_path / "list.csv", ReadOptions(columns="1,3", read_as="trace")))
    assert command("shape", "list.csv", "--plot", "map.svg")[0] == 0
    assert "along the ribs" in (tmp_path / "map.svg").read_text()


def test_a_binary_map_after_a_long_text_header(tmp_path, require):
    from importlib.util import find_spec

    require(find_spec("SurfaceTopography"), "SurfaceTopography")
    z = replace(SMALL, shape="triangle90").grid()[2]
    header = (
        "WSxM file copyright UAM\r\nSxM Image file\r\nImage header size: 00000\r\n[Control]\r\n"
        "X Amplitude: 250 um\r\nY Amplitude: 60 um\r\n[General Info]\r\n"
        "Acquisition channel: Topography\r\nImage Data Type: float\r\nNumber of columns: 250\r\n"
        "Number of rows: 30\r\nZ Amplitude: 1 um\r\n[Miscellaneous]\r\nMaximum: 1\r\nMinimum: 0\r\n"
        + "".join(f"Setting {k}: {k} 1.5 V\r\n" for k in range(400))
        + "[Header end]\r\n"
    )
    header = header.replace("00000", str(len(header)))
    (tmp_path / "map.stp").write_bytes(header.encode() + z.astype("<f4").tobytes())
    assert_recovers(read_file(tmp_path / "map.stp", ReadOptions()), Scan("triangle90"))
