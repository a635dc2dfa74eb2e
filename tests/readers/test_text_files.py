import sys

import numpy as np
import openpyxl
import pytest

import horbc
from horbc_core.readers import files

POINTS = [(0, 12.5), (3.25, 0), (46.75, 0), (50, 12.5)]
EXPECTED = (np.array(POINTS) - [0, 12.5]) / 50


def rows(form, points=POINTS):
    return "".join(
        form.format(y=y, z=z, i=i, mm=y / 1000) + "\n" for i, (y, z) in enumerate(points)
    )


def commas(text):
    return text.replace(".", ",")


PLAIN = rows("{y},{z}")
SAVED = {
    "plain": PLAIN,
    "spaces": rows("  {y:<9} {z:>9}  "),
    "tabs": "y\tz\n" + rows("{y}\t{z}\t"),
    "aligned tabs": rows("{y}\t\t{z}").replace("3.25\t\t", "3.25\t"),
    "semicolons": commas("y;z\n" + rows("{y};{z}")),
    "spaces and commas": commas(rows("{y} {z}")),
    "quoted commas": commas(rows('"{y}"|"{z}"')).replace("|", ","),
    "quoted lines": rows('"{y},{z}"'),
    "sep line": "sep=;\n" + rows("{y};{z}"),
    "carriage returns": PLAIN.replace("\n", "\r"),
    "doubled line ends": PLAIN.replace("\n", "\r\r\n"),
    "no last line end": PLAIN.strip(),
    "empty rows": ",\n\n" + PLAIN.replace("\n", "\n,,\n \n"),
    "title and metadata": 'Riblet 6" film\nDate,2024-03-01\nPoints,4\nSize,10,20\n\ny,z\n' + PLAIN,
    "numeric metadata": "2024,7\ny,z\n" + PLAIN,
    "count of points": "rib\n4\n" + rows("{y} {z}"),
    "comments": "# y z\n# 1 2\n" + rows("{y} {z} # point {i}\n% 7 8"),
    "footer": PLAIN + "\nEnd of data\nMean,6.25\n",
    "header again": "y,z\n" + PLAIN.replace("46.75", "y,z\n46.75"),
    "index": rows("{i},{y},{z}"),
    "pandas": ",0,1\n" + rows("{i},{y},{z}"),
    "labels": "name,y,z\n" + rows("P{i},{y},{z}"),
    "constant x": "x,y,z\n" + rows("7,{y},{z}"),
    "other columns": "y,force,z\n" + rows("{y},{i}.5,{z}"),
    "z first": "z,y\n" + rows("{z},{y}"),
    "z across": "z,y\n" + PLAIN,
    "descending": rows("{y},{z}", POINTS[::-1]),
    "fortran": rows("{y:.8E} {z:.8E}").replace("E", "D"),
    "unicode minus": rows("{y},−{z}", [(y, 20 - z) for y, z in POINTS]),
    "thousands": "0;1.250\n325;0,0\n4.675;0\n5.000;1.250\n",
    "spaced thousands": "0;1 250\n325;0\n4\u00a0675;0\n5 000;1 250\n",
}
IN_MILLIMETRES = {
    "brackets": "y [mm],z (µm)\n" + rows("{mm},{z}"),
    "words": "index,x in mm,y in μm\n" + rows("{i},{mm},{z}"),
    "suffixes": "y_mm,z_um\n" + rows("{mm},{z}"),
    "slashes": "y/mm\tz/um\n" + rows("{mm}\t{z}"),
    "units row": "X;Y;valid\n[mm];[um];[1/0]\n" + rows("{mm};{z};1"),
    "bare units row": "title,\ny,z\nmm,microns\n" + rows("{mm},{z}"),
    "stylus": "Length,1500.0 um\nScan Data\nLateral mm,Raw Micrometer,\n" + rows("{mm},{z},,"),
    "spaces": "# y (mm)  z (um)\n" + rows("{mm} {z}"),
    "remark": "# y in mm, z in um\n" + rows("{mm} {z}"),
    "metadata": "X unit:,mm\nZ unit:,um\nX,Z\n" + rows("{mm},{z}"),
    "in the cells": rows("{mm} mm {z} um"),
    "with the numbers": "Spot,1 um,2 um\n" + rows("{i};{mm} mm;{z}µm"),
    "from R": "y_mm z_um\n" + rows("{i} {mm} {z}"),
}
REFUSED = [
    ("", "empty", None),
    ("\n \n", "empty", None),
    ("y,z\n", "no rows with two numbers", None),
    ("1\n2\n3\n", "no rows with two numbers", None),
    ("\0\1\2\3binary", "not text", None),
    (PLAIN.replace("3.25,0", "3.25,nan"), "line 2 has a missing, NaN", None),
    (PLAIN.replace("3.25,0", "3.25,"), "line 2 has a missing", None),
    (PLAIN.replace("46.75", "46.7S"), "line 3 lies among the numbers", None),
    (PLAIN.replace("3.25", "(3.25)"), "line 2 lies among the numbers", None),
    ("0*,0\n0.2,0\n0.5,-1\n1,0\n", "line 1 has a damaged number", None),
    ("0,0\n0.5,-1\n0.8,0\n1,O.0\n", "line 4 has a damaged number", None),
    ("0,\n0.2,0\n0.5,-1\n1,0\n", "line 1 has a missing", None),
    ("#REF!,0\n0.2,0\n0.5,-1\n1,0\n", "line 1 has a missing", None),
    ("0 mm,0 mm\n500 um,-1 mm\n1 mm,0 mm\n", "line 2 has other units", None),
    ("0,0\n0.8,-0.5\n0.2,-0.5\n1,0\n", "crosses", None),
    ("0,0\n0,5,-1\n1,0\n", "decimal commas", None),
    (rows("{y},{z}", POINTS[:-1]), "not periodic.*--period", {"period": 50}),
    (rows("{z},{y}"), "--columns 2,1", {"columns": "2,1"}),
    ("a,b,c\n" + rows("{y},{i}.5,{z}"), "--columns", {"columns": "a,c"}),
    ("y (mm),z\n" + rows("{mm},{z}"), "--units", {"units": "mm,um"}),
    ("y (mm),z (?m)\n" + rows("{mm},{z}"), "--units", {"units": "mm,um"}),
    ("y (mm),z (10^-3 mm)\n" + rows("{mm},{z}"), "--units", {"units": "mm,um"}),
    ("0\t1,250\n325\t0\n4,675\t0\n5,000\t1,250\n", "--decimal", {"decimal": "point"}),
    (
        "y,depth\n" + rows("{y},{z}", [(y, 12.5 - z) for y, z in POINTS]),
        "--fluid",
        {"fluid": "below"},
    ),
    ("1,2\n3,4\n5,6\nprofile\n" + PLAIN, "--skip-rows 4", {"skip_rows": 4}),
]


def read(tmp_path, text, encoding="utf-8", **options):
    path = tmp_path / "profile.csv"
    path.write_bytes(text.encode(encoding))
    return horbc.shape(path, **options)


@pytest.mark.parametrize("way", SAVED)
def test_each_way_of_saving_gives_the_clean_result(tmp_path, way):
    assert read(tmp_path, SAVED[way]).points == pytest.approx(EXPECTED, abs=1e-14)


@pytest.mark.parametrize("way", IN_MILLIMETRES)
def test_the_columns_may_have_different_units(tmp_path, way):
    outline = read(tmp_path, IN_MILLIMETRES[way])
    assert outline.points == pytest.approx(EXPECTED, abs=1e-14)
    assert (outline.period, outline.unit) == (pytest.approx(0.05), "mm")


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "latin-1", "mac-roman"]
)
def test_any_usual_encoding(tmp_path, encoding):
    outline = read(tmp_path, "Höhe\r\n" + IN_MILLIMETRES["brackets"], encoding)
    assert outline.points == pytest.approx(EXPECTED, abs=1e-14)


@pytest.mark.parametrize(("text", "cause", "settling"), REFUSED)
def test_a_refusal_names_the_cause_and_the_option_that_settles_it(tmp_path, text, cause, settling):
    with pytest.raises(horbc.InputError, match=f"profile.csv: .*{cause}"):
        read(tmp_path, text)
    if settling:
        assert read(tmp_path, text, **settling).points == pytest.approx(EXPECTED, abs=1e-14)


def test_a_rounded_abscissa_that_repeats_is_put_back_on_its_grid(tmp_path):
    y = np.linspace(0, 10, 257)
    z = np.cos(2 * np.pi * y / 10)
    clean = read(tmp_path, rows("{y},{z}", zip(y, z, strict=True)))
    rounded = read(tmp_path, rows("{y:.1f},{z}", zip(y, z, strict=True)))
    assert rounded.points == pytest.approx(clean.points, abs=1e-14)


def test_a_densely_listed_polygon_keeps_only_its_corners_and_a_curve_all_points(tmp_path):
    y = np.linspace(0, 1, 601)
    triangle = read(tmp_path, rows("{y:.6f} {z:.6f}", zip(y, 1.7 * abs(y - 0.5), strict=True)))
    assert triangle.points.tolist() == [[0, 0], [0.5, -0.85], [1, 0]]
    parabola = read(tmp_path, rows("{y:.6f} {z:.6f}", zip(y, (y - 0.5) ** 2, strict=True)))
    assert len(parabola.points) > 590


def test_true_steps_and_blades_are_not_taken_for_rounding(tmp_path):
    stairs = [(k // 2, abs((k + 1) // 2 - 20)) for k in range(81)]
    blades = [point for k in range(10) for point in ((k, 0), (k, 1), (k, 0))] + [(10, 0)]
    for points in (stairs, blades):
        outline = read(tmp_path, rows("{y},{z}", points))
        assert np.array_equal(outline.points, horbc.shape(points).points)


def test_the_points_of_a_file_with_no_period_can_still_be_had(tmp_path):
    y = np.arange(200) * 0.15625
    path = tmp_path / "scan.txt"
    path.write_text("x um;z nm;valid\n" + rows("{y};{z};1", zip(y, y**2, strict=True)) + "32;0;0\n")
    points, unit = horbc.profile_points(path)
    assert unit == "um"
    assert points[:-1] == pytest.approx(np.column_stack([y, y**2 / 1000]))
    assert np.isnan(points[-1, 1])


def test_a_workbook_is_read_from_the_sheet_that_has_numbers(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["About this file"])
    sheet = book.create_sheet("profile")
    for row in [["Riblet"], [], [None, "y", "z"], [None, "mm", "µm"]]:
        sheet.append(row)
    for y, z in POINTS:
        sheet.append([None, y / 1000, commas(str(z)), None, "mean", 6.25])
    book.save(tmp_path / "a.xlsx")
    assert horbc.shape(tmp_path / "a.xlsx").points == pytest.approx(EXPECTED, abs=1e-14)
    book.copy_worksheet(sheet)
    book.save(tmp_path / "b.xlsx")
    with pytest.raises(horbc.InputError, match="--sheet"):
        horbc.shape(tmp_path / "b.xlsx")
    assert horbc.shape(tmp_path / "b.xlsx", sheet="profile").unit == "mm"


@pytest.mark.parametrize(
    ("name", "module", "extra"),
    [
        ("a.xlsx", "openpyxl", "xlsx"),
        ("a.dxf", "ezdxf", "cad"),
        ("a.svg", "svgelements", "cad"),
        ("a.stl", "trimesh", "cad"),
        ("a.opd", "SurfaceTopography", "instruments"),
    ],
)
def test_a_missing_extra_gets_its_install_command(tmp_path, monkeypatch, name, module, extra):
    (tmp_path / name).write_bytes(bytes(range(256)))
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(horbc.InputError, match=rf"pip install .*\[{extra}\]"):
        horbc.shape(tmp_path / name)


def test_an_oversized_file_is_refused_unread(tmp_path):
    path = tmp_path / "huge.csv"
    with path.open("w") as file:
        file.write(PLAIN * 1000)
        file.truncate(files.MAX_MEGABYTES["text"] * 10**6 + 1)
    with pytest.raises(horbc.InputError, match="limit for text is 1000 MB"):
        horbc.shape(path)


def test_damaged_text_is_read_or_refused_but_never_crashes(tmp_path):
    rng = np.random.default_rng(0)
    refused = 0
    for text in [*SAVED.values(), *IN_MILLIMETRES.values()] * 5:
        characters = list(text)
        for place in rng.integers(len(text), size=3):
            characters[place] = rng.choice([*',;. \t\n"#-e9', "", "inf", "1e999"])
        try:
            read(tmp_path, "".join(characters))
        except horbc.InputError:
            refused += 1
    assert refused > 50


def test_a_formula_without_its_value_is_not_an_empty_row(tmp_path):
    workbook = pytest.importorskip("openpyxl").Workbook()
    for row in [(0, 0), (7, -25), ("=50-A2", "=B2"), (50, 0)]:
        workbook.active.append(row)
    workbook.save(tmp_path / "rib.xlsx")
    with pytest.raises(horbc.InputError, match="cell A3"):
        horbc.shape(tmp_path / "rib.xlsx")
