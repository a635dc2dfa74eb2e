"""Wiring the wall into an existing case."""

import gzip

import pytest

import horbc
from horbc import InputError
from horbc._api.export import wire_openfoam_case
from horbc.validation.openfoam.case import NO_SLIP, new_case
from horbc.validation.openfoam.host import built_library, is_installed
from horbc.validation.openfoam.mesh import divided, lattice, make_mesh

HEADER = "FoamFile { version 2.0; format ascii; class %s; object %s; }\n"
CONTROL = HEADER % ("dictionary", "controlDict") + "startFrom startTime;\nstartTime 0;\n"
VELOCITY = (
    HEADER % ("volVectorField", "U")
    + """\
/* Caf\xe9 { */
#include "initial"
dimensions [0 1 -1 0 0 0 0];
speed #calc "2*$half";
other #eval{ 2*${half} };
internalField uniform ($speed 0 0); // floor { type slip; }

boundaryField
{
    #includeEtc "caseDicts/setConstraintTypes"

    // before
    floor // beside
    {
        type noSlip; /* inside } */
    }
    // after
    inlet { type codedFixedValue; code #{ if (a) { b = "}"; } // }
    #}; value $internalField; }
#if true
    "(roof|side)" { type noSlip; }
#endif
}
// end
"""
)
PRESSURE = HEADER % ("volScalarField", "p") + 'boundaryField { ".*" { type zeroGradient; } }\n'
BOUNDARY = (
    HEADER % ("polyBoundaryMesh", "boundary")
    + "3 ( floor { type wall; inGroups 1(wall); } roof { type wall; } front { type empty; } )\n"
)


@pytest.fixture(scope="module")
def shape():
    return horbc.coefficients("sawtooth")


@pytest.fixture
def case(tmp_path):
    files = {"system/controlDict": CONTROL, "0/U": VELOCITY, "0/p": PRESSURE}
    for name, text in (files | {"constant/polyMesh/boundary": BOUNDARY}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(text.encode("latin-1"))
    return tmp_path


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def wire(shape, case, *patches, **options):
    return wire_openfoam_case(shape, case=case, patches=patches or "floor", **options)


@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_only_the_patch_changes_and_its_comments_stay(shape, case, ending):
    original = VELOCITY.replace("\n", ending).encode("latin-1")
    (case / "0/U").write_bytes(original)
    wire(shape, case)
    edited = (case / "0/U").read_bytes()
    start, end = (
        original.index(b"floor // beside"),
        original.index(b"    // after") - len(ending) - 1,
    )
    assert edited.startswith(original[:start]) and edited.endswith(original[end:])
    entry = edited[start : len(edited) - len(original[end:])]
    assert b"// beside" in entry and b"/* inside } */" in entry
    assert b"ribletWall;" in entry and b"noSlip" not in entry
    assert edited.count(b"\n") == edited.count(ending.encode())
    assert (case / "0/U.bak").read_bytes() == original


def test_a_patch_under_a_pattern_gets_its_own_entry_outside_any_condition(shape, case):
    wire(shape, case, "roof")
    before, _, after = (case / "0/U").read_text("latin-1").partition("#endif")
    assert VELOCITY.startswith(before) and "roof" in after and after.endswith("}\n}\n// end\n")


def test_a_dry_run_and_a_second_run_change_nothing(shape, case):
    before = contents(case)
    assert "+        type            ribletWall;" in wire(shape, case, dry_run=True)
    assert contents(case) == before
    wire(shape, case, "floor", "roof", upper="mirrored")
    after = contents(case)
    assert "Nothing was changed" in wire(shape, case, "floor", "roof", upper="mirrored")
    assert contents(case) == after
    assert after[case / "0/U"].count(b"mirrored") == 1


def test_a_new_spacing_keeps_the_first_backup(shape, case):
    wire(shape, case)
    first = (case / "0/U").read_bytes()
    wire(shape, case, spacing="50um")
    assert (case / "0/U.bak").read_text("latin-1") == VELOCITY
    assert (case / "0/U.1.bak").read_bytes() == first
    assert b"5e-05;" in (case / "0/U").read_bytes()


@pytest.mark.parametrize(
    "entry", ['libs ("libA.so");', 'libs\n(\n    "libA.so" // (mine)\n);', '#include "more"']
)
def test_other_libraries_stay(shape, case, entry):
    from foamlib import FoamFile

    (case / "system/more").write_text('libs ("libA.so");')
    nested = 'functions { probe { libs ("libB.so"); } }'
    (case / "system/controlDict").write_text(f"{CONTROL}{nested}\n{entry}\n")
    wire(shape, case)
    control = FoamFile(case / "system/controlDict")
    assert control["libs"] == ['"libA.so"', '"$FOAM_CASE/ribletWall/lib/libribletWall.so"']
    assert control["functions", "probe", "libs"] == ['"libB.so"']


def test_compressed_fields_and_the_start_time_are_edited(shape, case):
    (case / "system/controlDict").write_text(CONTROL.replace("startTime;", "latestTime;"))
    for time in ("9", "10"):
        (case / time).mkdir()
        for name in "Up":
            (case / time / f"{name}.gz").write_bytes(
                gzip.compress((case / "0" / name).read_bytes())
            )
    wire(shape, case)
    assert b"ribletWall" in gzip.decompress((case / "10/U.gz").read_bytes())
    assert b"ribletWall" not in gzip.decompress((case / "9/U.gz").read_bytes())


@pytest.mark.parametrize(
    ("patch", "name", "text", "message"),
    [
        ("flor", "0/p", PRESSURE, "no patch flor; it has floor, roof, front"),
        ("front", "0/p", PRESSURE, "of type empty"),
        ("a;b", "0/p", PRESSURE, "not the name of a patch"),
        ("floor", "0/p", "boundaryField {", "cannot read"),
        ("floor", "0/p", None, "no pressure field"),
        ("floor", "0/U", None, "no velocity field"),
        ("floor", "system/controlDict", None, "not an OpenFOAM case"),
        ("floor", "0/U", "boundaryField { floor { type noSlip; } roof { $floor; } }", "copies"),
        ("old", "0/U", "boundaryField { old { type noSlip; } }", "the mesh has no patch old"),
        ("floor", "0/U", "boundaryField { floor { type inletOutlet; } }", "not that of a solid"),
        ("floor", "ribletWall/Allwmake", "mine", "--force"),
    ],
)
def test_a_refusal_names_its_cause_and_changes_nothing(shape, case, patch, name, text, message):
    (case / name).parent.mkdir(exist_ok=True)
    (case / name).unlink() if text is None else (case / name).write_text(text)
    before = contents(case)
    with pytest.raises(InputError, match=message):
        wire(shape, case, patch)
    assert contents(case) == before


def test_a_failure_half_way_is_undone(shape, case):
    (case / "ribletWall").write_text("a file where the library's folder goes")
    before = contents(case)
    with pytest.raises(InputError, match="is a file"):
        wire(shape, case)
    assert contents(case) == before


@pytest.mark.parametrize(("patch", "message"), [("hex", "no mesh yet"), ("left", "type cyclic")])
def test_before_meshing_only_a_planned_wall_will_do(shape, case, patch, message):
    (case / "constant/polyMesh/boundary").unlink()
    blocks = "blocks (hex); boundary (low { type wall; } left { neighbourPatch b; type cyclic; });"
    (case / "system/blockMeshDict").write_text(blocks)
    with pytest.raises(InputError, match=message):
        wire(shape, case, patch)
    assert "Edited" in wire(shape, case, "low")


@pytest.mark.parametrize("form", ["ascii", "binary"])
def test_a_smooth_run_goes_on_over_riblets(shape, require, form):
    require(is_installed(), "OpenFOAM")
    with new_case(shape) as case:
        make_mesh(case, lattice(divided(1, 4), divided(1, 4), divided(1, 8)))
        lid = {"type": "fixedValue", "value": "uniform (0 1 0)"}
        case.set_flow((0, 0, 0), {"lower": NO_SLIP, "upper": lid})
        case.set_solvers(1e-9)
        case.set_time(0.02, 10)
        control = {"libs": "()", "startFrom": "latestTime", "writeFormat": form}
        case.append("system/controlDict", control)
        case.run("icoFoam")

        options = {"direction": (0, 1, 0), "spacing": 0.25}
        wire(shape, case.folder, "lower", **options)
        (case.folder / "ribletWall/lib").symlink_to(built_library().parent)
        case.set_time(0.02, 200, writes=2)
        case.run("icoFoam")
        slip = 0.25 * shape.values["h1"]
        assert case.read("U", "lower", "value")[..., 1] == pytest.approx(
            slip / (1 + slip), rel=1e-5
        )
        assert "Nothing was changed" in wire(shape, case.folder, "lower", **options)
