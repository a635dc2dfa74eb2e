"""`--case`, on copies of the stand-in for CaNS."""

import random
import shutil

import pytest

import horbc
from horbc.adapters.cans import case as wiring
from horbc.adapters.cans.edits import EDITS, MAIN, SOLVER, edited
from horbc.adapters.cans.export import SOURCES
from horbc.validation.cans.host import CHECKOUT


@pytest.fixture(scope="module")
def stripes():
    return horbc.coefficients("stripes")


@pytest.fixture
def checkout(tmp_path):
    shutil.copytree(CHECKOUT, tmp_path / "cans")
    (tmp_path / "cans/build").mkdir()
    (tmp_path / "cans/build/.depend.mk").write_text("stale")
    return tmp_path / "cans"


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def test_a_dry_run_shows_every_edit_and_makes_none(command, checkout):
    before = contents(checkout)
    options = "--target", "cans", "--dry-run", "--case", checkout
    status, output, _ = command("export", "stripes", *options)
    assert status == 0
    assert all(edit.text in output for edit in EDITS)
    assert contents(checkout) == before


def test_wiring_keeps_backups_and_can_be_repeated(stripes, checkout, tmp_path):
    before, options = contents(checkout), {"spacing": 0.1, "walls": "lower", "axes": "yxz"}
    horbc.wire_cans_case(stripes, case=checkout, **options)
    after = contents(checkout)
    assert "build/.depend.mk" not in after
    for name in (MAIN, SOLVER):
        assert after[f"src/{name}.bak"] == before[f"src/{name}"] != after[f"src/{name}"]
    exported = contents(horbc.export(stripes, target="cans", output=tmp_path / "wall", **options))
    assert all(after[f"src/{name}"] == exported[name] for name in SOURCES)
    assert all(edit.text.encode() in exported["README.md"] for edit in EDITS)

    assert "already has" in horbc.wire_cans_case(stripes, case=checkout, **options)
    with pytest.raises(horbc.InputError, match="--force"):
        horbc.wire_cans_case(stripes, case=checkout, spacing=0.2)
    assert contents(checkout) == after
    horbc.wire_cans_case(stripes, case=checkout, spacing=0.2, force=True)
    again = contents(checkout)
    assert again["src/main.f90"] == after["src/main.f90"]
    assert again["src/horbc_wall.f90.bak"] == after["src/horbc_wall.f90"]
    assert b"riblet spacing 0.2 " in again["src/horbc_wall.f90"]


def test_line_ends_and_foreign_bytes_survive(stripes, checkout):
    main = checkout / "src" / MAIN
    old = b"! Jos\xe9\x85\r\n" + main.read_bytes().replace(b"\n", b"\r\n")
    main.write_bytes(old)
    horbc.wire_cans_case(stripes, case=checkout)
    kept = [line for line in main.read_bytes().split(b"\r\n") if b" horbc_" not in line]
    assert b"\r\n".join(kept).replace(b"horbc_velf", b"velf") == old


@pytest.mark.parametrize("seed", range(10))
def test_spacing_case_and_comments_do_not_hide_an_anchor(seed):
    chance = random.Random(seed)

    def restyled(line):
        line = line.replace(",", chance.choice([",", " , "]))
        line = chance.choice([line, line.upper()]) + chance.choice(["", " ! call fillps()"])
        return line + chance.choice(["", "\n", "\n! call bounduvw()"])

    def statements(source):
        lines = ("".join(line.partition("!")[0].lower().split()) for line in source.split("\n"))
        return [line for line in lines if line]

    for name in (MAIN, SOLVER):
        source = (CHECKOUT / "src" / name).read_text()
        other = "\n".join(map(restyled, source.split("\n")))
        assert statements(edited(name, other)) == statements(edited(name, source))


@pytest.mark.parametrize(
    ("file", "old", "new", "cause"),
    [
        (MAIN, "is_dtdma_update_p", "is_ptdma_update_p", "lacks"),
        (MAIN, "call updatep()", "call bounduvw(.true.)\ncall updatep()", "4 times, not 3"),
        (MAIN, "call fillps()", "", "0 times, not 1"),
        (SOLVER, "call gaussel", "call thomas", "src/solver.f90 has `call gaussel"),
    ],
)
def test_an_unknown_version_is_refused_whole(stripes, checkout, file, old, new, cause):
    path = checkout / "src" / file
    path.write_text(path.read_text().replace(old, new))
    before = contents(checkout)
    with pytest.raises(horbc.InputError, match=f"not CaNS 4.1.*{cause}"):
        horbc.wire_cans_case(stripes, case=checkout, force=True)
    assert contents(checkout) == before


def test_a_failed_write_is_undone(stripes, checkout, monkeypatch):
    def write_file(path, *arguments, **options):
        if path.name == SOURCES[-1]:
            raise horbc.InputError("disk full")
        working(path, *arguments, **options)

    before, working = contents(checkout), wiring.write_file
    monkeypatch.setattr(wiring, "write_file", write_file)
    with pytest.raises(horbc.InputError, match="disk full"):
        horbc.wire_cans_case(stripes, case=checkout)
    assert contents(checkout) == before


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--case nowhere", "not a checkout of CaNS"),
        ("--axes xzy", "xyz or yxz"),
        ("--case cans --patch wall", "--patch does not go"),
    ],
)
def test_bad_options_are_refused(command, checkout, words, cause):
    status, _, errors = command("export", "stripes", "--target", "cans", *words.split())
    assert (status, cause in errors) == (2, True), errors
