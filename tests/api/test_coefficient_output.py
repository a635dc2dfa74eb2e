"""What `horbc coefficients` prints and saves, and reading it back."""

import csv
import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import horbc
from horbc._api import coefficients as _coefficients

VERSION_1 = Path(__file__).parents[1] / "data" / "coefficients-v1.json"


def test_table_and_condition(command):
    status, output, _ = command("coefficients", "triangle60")
    assert status == 0
    assert "u = 0.1707383 u_z - 0.0282130 p_x" in output
    assert "w = - 0.0058265 v_yz" in output
    assert "h1 - a1   0.0904608" in output
    assert "0.4330127" in output.partition("groove area")[2]


def test_csv_and_json_hold_the_same_numbers(command):
    document = json.loads(command("coefficients", "sawtooth", "--order", 4, "--json")[1])
    text = command("coefficients", "sawtooth", "--order", 4, "--format", "csv")[1]
    rows = {row["coefficient"]: float(row["value"]) for row in csv.DictReader(text.splitlines())}
    assert document["coefficients"].items() <= rows.items()
    assert rows["error_estimate"] == document["error_estimate"]
    assert "u4_pxt" in document["coefficients"]


def test_a_name_stays_text_in_latex(tmp_path):
    result = horbc.coefficients("stripes")
    named = replace(result, outline=replace(result.outline, name="a_b%\\input{x}\n"))
    horbc.save_coefficients(named, tmp_path / "table.tex")
    text = (tmp_path / "table.tex").read_text()
    assert r"a\_b\%\textbackslash{}input\{x\}? \\" in text
    assert r"$h_3^{(u_{zt})}$ & $-0.0010533$" in text


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_saved_result_is_used_without_solving(command, monkeypatch, encoding):
    saved = command("coefficients", "scalloped", "--json")[1]
    Path("saved.json").write_text(saved, encoding=encoding, newline="\r\n")
    monkeypatch.setattr(_coefficients, "solve_cell", None)
    assert command("coefficients", "saved.json", "--json")[1] == saved
    assert command("export", "saved.json", "--target", "spectral")[0] == 0
    assert command("stability", "saved.json", "--alpha", 1)[0] == 0


def test_a_saved_result_is_solved_again_for_more_than_it_holds():
    saved = horbc.coefficients("sawtooth", order=1, tol=1e-3)
    assert list(saved.values) == ["h1", "a1"]
    assert horbc.coefficients(saved, tol=1e-8).error_estimate < 1e-8
    assert "u5_uztt" in horbc.coefficients(saved, order=5).values


def test_version_1_opens_whole():
    stored, result = json.loads(VERSION_1.read_text()), horbc.coefficients(VERSION_1)
    assert result.terms == stored["coefficients"] | stored["further_terms"]
    assert result.outline.points.tolist() == stored["outline"]["points"]
    assert horbc.validate(VERSION_1).passed


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"version": 1', '"version": 3', "upgrade horbc"),
        ('"h2_px"', '"h2_xp"', "h2_xp"),
        ('"h2_px"', '"h1"', "given twice"),
        ('"tolerance": 1e-05', '"tolerance": NaN', "finite number"),
        ('"points"', '"dots"', "'points' is missing"),
        ('"outline"', '"shape"', "has no outline"),
        ('"order": 3,', '"order": 3', "not valid JSON"),
    ],
)
def test_a_damaged_file_is_refused(command, old, new, cause):
    Path("bad.json").write_text(VERSION_1.read_text().replace(old, new))
    status, output, errors = command("coefficients", "bad.json")
    assert (status, output) == (2, "")
    assert cause in errors


def test_saving_does_not_overwrite_unasked(command):
    Path("mine.json").write_text("mine")
    assert command("coefficients", "stripes", "-o", "mine.json")[0] == 2
    assert Path("mine.json").read_text() == "mine"
    assert command("coefficients", "stripes", "-o", "mine.json", "--force")[0] == 0
    assert horbc.shape("mine.json").shear_free


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("coefficients triangle61", "triangle61"),
        ("coefficients stripes --tol 0", "tolerance must be"),
        ("coefficients stripes --tol nan", "tolerance must be"),
        ("coefficients stripes --order 0", "order must be"),
        ("coefficients stripes --order 99", "order must be"),
        ("response stripes --alpha 0 --beta 4 --omega 0", "|beta| up to pi"),
        ("response stripes --alpha nan --beta 0 --omega 0", "alpha must be"),
        ("response stripes --alpha 1 --beta 0 --omega 0 --model passive --order 4", "1 to 3"),
        ("stability stripes --height -1", "height must be"),
        ("accuracy stripes --s-plus 0", "must be positive"),
        ("accuracy stripes --s-plus 5000", "as large as the eddies"),
        ("fields stripes --terms h9", "h9"),
        ("validate --plot picture.doc", ".png"),
        ("validate stripes --coefficients absent.csv", "absent.csv"),
    ],
)
def test_bad_arguments_are_named(command, words, cause):
    status, _, errors = command(*words.split())
    assert status == 2
    assert cause in errors


def test_edits_are_never_dropped_in_silence(command):
    document = json.loads(VERSION_1.read_text())
    document["coefficients"]["g2"] = -0.5
    Path("edited.json").write_text(json.dumps(document))
    assert "replaced your g2" in command("coefficients", "edited.json", "--order", 4)[2]
    assert "g2 break the identities" in command("export", "edited.json", "--target", "fd")[2]
    assert command("coefficients", VERSION_1, "--order", 4)[2] == ""


def test_numpy_scalars_and_negative_exponents_are_numbers(command):
    horbc.save_coefficients(horbc.coefficients("stripes", np.int64(2), np.float64(1e-5)), "a.json")
    words = "response", "a.json", "--alpha", 0, "--beta", "-1e-3", "--omega", "-1.", "--json"
    assert json.loads(command(*words)[1])["beta"] == -1e-3


def test_only_json_reads_back(command):
    command("coefficients", "stripes", "-o", "c.csv")
    assert "only their JSON form" in command("coefficients", "c.csv")[2]


def test_standard_output_as_a_file_is_appended_to(tmp_path):
    (log := tmp_path / "log").write_text("earlier\n")
    with log.open("a") as stream:
        words = "-P", "-m", "horbc", "coefficients", "stripes", "-o", "/dev/stdout", "--force"
        subprocess.run([sys.executable, *words], stdout=stream, check=True)
    assert log.read_text().startswith("earlier\n{")
