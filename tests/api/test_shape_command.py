import json
import subprocess
import sys
from pathlib import Path

import pytest

import horbc
from horbc._cli import main

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.mark.parametrize(
    ("name", "period", "height"),
    [("trapezoid.csv", 50, 0.48), ("scalloped.svg", 0.1, 0.3459), ("trace.csv", 0.05, 0.45)],
)
def test_an_example_is_printed_and_plotted(tmp_path, capsys, name, period, height):
    assert main(["shape", str(EXAMPLES / name), "--json", "--plot", str(tmp_path / "a.png")]) == 0
    shown = json.loads(capsys.readouterr().out)
    assert (shown["period"], shown["height"]) == pytest.approx((period, height), rel=5e-3)
    assert horbc.shape(shown["points"]).groove_area == pytest.approx(shown["groove_area"], rel=1e-3)
    assert bool(shown["scatter"]) == (name == "trace.csv")
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


def test_every_listed_shape_can_be_shown(capsys):
    assert main(["shapes"]) == 0
    listing = capsys.readouterr().out
    for name in horbc.shapes():
        assert name in listing
        assert main(["shape", name]) == 0
        assert "groove area" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0 0\n.8 -.5\n.2 -.5\n1 0\n", "crosses"),
        ("0 0\n.5 -.5\n1 .1\n", "not periodic"),
        ("0 0\n.5 NaN\n1 0\n", "NaN"),
        ("", "empty"),
        (None, "no file"),
    ],
)
def test_a_bad_profile_gives_its_cause_and_status_2(tmp_path, capsys, text, cause):
    if text is not None:
        (tmp_path / "a.txt").write_text(text)
    assert main(["coefficients", str(tmp_path / "a.txt"), "--json"]) == 2
    printed = capsys.readouterr()
    assert cause in printed.err
    assert not printed.out


def test_a_flat_wall_gives_zeros(tmp_path):
    (tmp_path / "flat.txt").write_text("0 3\n7 3\n")
    assert max(map(abs, horbc.coefficients(tmp_path / "flat.txt").values.values())) < 1e-10


def test_a_saved_result_gives_its_outline(tmp_path):
    horbc.save_coefficients(horbc.coefficients("scalloped", 1, 1e-3), tmp_path / "a.json")
    assert horbc.shape(tmp_path / "a.json").groove_area == horbc.shape("scalloped").groove_area


def test_an_option_that_would_do_nothing_is_refused():
    for source, option in (("sawtooth", "units"), (EXAMPLES / "trapezoid.csv", "layer")):
        with pytest.raises(horbc.InputError, match=f"--{option} is only for"):
            horbc.shape(source, **{option: "mm"})


def test_a_family_or_a_plain_file_needs_no_heavy_import():
    script = (
        "import sys, horbc; horbc.shape('scalloped'); horbc.shape(sys.argv[1]); "
        "print(*{name.partition('.')[0] for name in sys.modules})"
    )
    command = [sys.executable, "-c", script, str(EXAMPLES / "trapezoid.csv")]
    imported = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    assert "numpy" in imported
    assert not {"scipy", "matplotlib", "jinja2"}.intersection(imported)
