"""For each stored format, a run that writes it and one that goes on from it.

They use public interfaces only, so any release can run them. To freeze what a release writes, and
what it then gives, run this file with that release's Python:

    python tests/formats/runs.py FOLDER [NAME ...]

Frozen folders never change. A new version of a format gets a new fixture beside the old one.
"""

import csv
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

import horbc

HERE = Path(__file__).resolve().parent
FOAM_LIBRARY = "ribletWall/lib/libribletWall.so"
SWEPT = "trapezoid:tip_angle=40"


def run(folder, *words):
    settings = {"WM_PROJECT_DIR": "/usr/share/openfoam", **os.environ, "PWD": str(folder)}
    result = subprocess.run(words, cwd=folder, env=settings, capture_output=True, text=True)
    assert result.returncode == 0, f"{words}\n{result.stdout[-3000:]}\n{result.stderr[-3000:]}"
    return result.stdout


def edit(path, **entries):
    """Set entries of an OpenFOAM dictionary."""
    text = path.read_text()
    for name, value in entries.items():
        text, count = re.subn(rf"(?m)^{name}\s[^;]*;", f"{name} {value};", text)
        assert count == 1, name
    path.write_text(text)


# `start_NAME(stored, work)` fills the folder `stored`. `resume_NAME(stored, work)` goes on from a
# copy of it, and returns plain data. `work` is an empty folder.


def start_coefficients(stored, work):
    (work / "rib.csv").write_text("y (um),z (um)\n0,0\n7,-25\n35,-20\n50,0\n")
    shapes = {"table": work / "rib.csv", "curved": "scalloped", "stripes": "stripes"}
    for (name, shape), order in zip(shapes.items(), (3, 5, 1), strict=True):
        horbc.save_coefficients(horbc.coefficients(shape, order=order), stored / f"{name}.json")


def resume_coefficients(stored, work):
    found = {}
    for path in sorted(stored.iterdir()):
        saved = horbc.coefficients(path, order=json.loads(path.read_text())["order"])
        outline = saved.outline
        wall, riblet = (horbc.response(path, 0.2, 1, 5, model=m) for m in ("passive", "resolved"))
        found[path.stem] = {
            "read": {
                "values": dict(saved.values),
                "accuracy": [saved.order, saved.tolerance, saved.error_estimate, saved.converged],
                "points": np.asarray(outline.points).tolist(),
                "source": [outline.name, outline.period, outline.unit, list(outline.notes)],
                "size": [outline.height, outline.groove_area, outline.groove_size],
                "wall": [wall.real.tolist(), wall.imag.tolist()],
            },
            "solved again": [riblet.real.tolist(), riblet.imag.tolist()],
        }
    return found


def start_export(stored, work):
    horbc.export("sawtooth", target="dedalus", output=stored)


def resume_export(stored, work):
    """Which of the old files outlive another target's export."""
    (stored / "channel.py").write_text("edited")
    old = {path.name: path.read_bytes() for path in stored.iterdir()}
    horbc.export("stripes", target="fd", output=stored, force=True)
    kept = [path for path in stored.iterdir() if path.name in old]
    return sorted(path.name for path in kept if path.read_bytes() == old[path.name])


def start_sweep(stored, work):
    horbc.sweep(SWEPT, {"height": [0.2, 0.4, 3]}, output=stored / "sweep.csv", jobs=1)


def resume_sweep(stored, work):
    path = stored / "sweep.csv"
    *old, new = horbc.sweep(SWEPT, {"height": [0.2, 0.4, 3, 0.3]}, output=path, jobs=1)
    del new["error_estimate"]
    with open(path, newline="") as file:
        shapes = [row["shape"] for row in csv.DictReader(file)]
    return {"read": old, "solved": new, "in the file": shapes}


def start_openfoam(stored, work):
    """A stirred channel, wired by horbc, after four steps."""
    case = horbc.export("sawtooth", target="openfoam", output=work / "wall") / "example"
    mesh = case / "system/blockMeshDict"
    mesh.write_text(mesh.read_text().replace("(4 4 32)", "(3 3 6)"))
    solution = case / "system/fvSolution"
    solution.write_text(
        re.sub(r"tolerance [^}]*", "tolerance 1e-13; relTol 0; ", solution.read_text())
    )
    edit(case / "system/controlDict", libs="()", deltaT=0.05, endTime=0.2, writeInterval=4)
    noise = np.random.default_rng(0).normal(size=(54, 3))
    cells = "\n".join("({:.3f} {:.3f} {:.3f})".format(*cell) for cell in noise)
    edit(case / "0/U", internalField=f"nonuniform List<vector> 54 (\n{cells})")
    run(case, "blockMesh")
    walls = {"patches": ["lowerWall", "upperWall"], "direction": (1, 0.3, 0), "upper": "mirrored"}
    horbc.wire_openfoam_case("sawtooth", case=case, spacing=1.5, **walls)
    run(case, "ribletWall/Allwmake")
    run(case, "pimpleFoam")
    unneeded = shutil.ignore_patterns("*.bak", "All*", "polyMesh")
    shutil.copytree(case, stored, ignore=unneeded, dirs_exist_ok=True)
    shutil.rmtree(stored / "ribletWall")
    shutil.copy(case / FOAM_LIBRARY, work.parent)


def wall_log(case, patch, start):
    """wall.dat by column."""
    lines = (case / f"postProcessing/ribletWall/{patch}/{start}/wall.dat").read_text().splitlines()
    names = [line for line in lines if line.startswith("#")][-1].split()[1:]
    columns = dict(zip(names, np.loadtxt(lines).T.tolist(), strict=True))
    del columns["iterations"]
    return columns


def resume_openfoam(stored, work, library=None):
    from foamlib import FoamFieldFile

    (stored / FOAM_LIBRARY).parent.mkdir(parents=True)
    shutil.copy(library or work.parent / Path(FOAM_LIBRARY).name, stored / FOAM_LIBRARY)
    run(stored, "blockMesh")
    found = {}
    # From the saved state first, since the run from the bare entries writes over it.
    for start, end in ((0.2, 0.4), (0, 0.2)):
        edit(stored / "system/controlDict", startTime=start, endTime=end)
        run(stored, "pimpleFoam")
        velocity = FoamFieldFile(stored / f"{end}/U")
        found[f"from {start}"] = {
            "U": np.asarray(velocity.internal_field).tolist(),
            **{patch: wall_log(stored, patch, start) for patch in ("lowerWall", "upperWall")},
        }
    return found


_SPECTRAL_HOST = """
import json, sys
import numpy as np
import riblet_wall

mode = riblet_wall.setup(riblet_wall.UPPER, 1.0, 2.0, 0.1, 20.0)
state = np.zeros(riblet_wall.STATE_SIZE, complex)
if len(sys.argv) > 1:
    saved = json.load(open(sys.argv[1]))
    riblet_wall.check_stamp(saved["stamp"])
    state = np.array(saved["state"]).view(complex)
state = mode.update(20 * state, [1, 0, 0.5], np.exp(1j * np.arange(7)))
print(json.dumps({"stamp": riblet_wall.STAMP, "state": state.view(float).tolist()}))
"""
_SPECTRAL_WALLS = {
    "sawtooth": {"axes": "xzy", "upper": "mirrored", "fourier_sign": -1},
    "trapezoid30": {},
    "scalloped": {"order": 2, "walls": "upper"},
}


def _spectral_step(shape, work, *saved):
    options = _SPECTRAL_WALLS[shape]
    folder = horbc.export(shape, target="spectral", spacing=0.5, output=work / shape, **options)
    return run(folder / "python", sys.executable, "-c", _SPECTRAL_HOST, *saved)


def start_spectral(stored, work):
    for shape in _SPECTRAL_WALLS:
        (stored / f"{shape}.json").write_text(_spectral_step(shape, work))


def resume_spectral(stored, work):
    return {
        shape: json.loads(_spectral_step(shape, work, stored / f"{shape}.json"))["state"]
        for shape in _SPECTRAL_WALLS
    }


def _dedalus_steps(work, *words):
    folder = horbc.export("trapezoid30", target="dedalus", spacing=0.1, output=work / "wall")
    grid = "--points", "6", "6", "8"
    run(folder, sys.executable, "channel.py", *grid, "--steps", "2", "--output", "out", *words)
    return folder / "out/out_s1.h5"


def start_dedalus(stored, work):
    shutil.copy(_dedalus_steps(work), stored / "channel.h5")


def resume_dedalus(stored, work):
    import h5py

    with h5py.File(_dedalus_steps(work, "--restart", stored / "channel.h5")) as file:
        tasks = {name: task[-1].ravel() for name, task in file["tasks"].items()}
    wanted = ("riblet_lower", "riblet_upper", "profile", "flow_rate", "lower_wall_force")
    return {name: task.tolist() for name, task in tasks.items() if name.startswith(wanted)}


def _fd_wall_steps(work, *saved):
    folder = horbc.export("trapezoid30", target="fd", spacing=0.5, output=work / "wall")
    run(folder, "gfortran", "horbc_wall.f90", HERE / "fd_host.f90", "-o", "host")
    return run(folder, "./host", *saved)


def start_fd_state(stored, work):
    _fd_wall_steps(work)
    shutil.copy(work / "wall/state.txt", stored)


def resume_fd_state(stored, work):
    return [float(word) for word in _fd_wall_steps(work, stored / "state.txt").split()]


def _fd_channel_steps(work, first_flow):
    export = horbc.export("sawtooth", target="fd", spacing=0.1, axes="xzy", output=work / "wall")
    (export / "example/channel.nml").write_text(
        "&settings cells = 6, 6, 8, box = 3.6, 1.6, 2, stretching = 1.5, viscosity = 0.05,\n"
        f"steps = 3, {first_flow} /\n"
    )
    run(export / "example", "make", "FFLAGS=-O0")
    return export / "example"


def start_fd_checkpoint(stored, work):
    shutil.copy(
        _fd_channel_steps(work, "bulk_velocity = 10, disturbance = 0.1") / "result.checkpoint",
        stored,
    )


def resume_fd_checkpoint(stored, work):
    # By a force, since the release left the grooves out of the flow rate and its balance.
    # In short steps, since its stabiliser made long ones inaccurate.
    restart = f"restart = '{stored / 'result.checkpoint'}'"
    folder = _fd_channel_steps(work, f"force = 1.5, courant = 0.4, {restart}")
    result = json.loads((folder / "result.json").read_text())
    return {
        "profiles": np.loadtxt(folder / "result.profiles").T.tolist(),
        "duration": result["duration"],
    }


def start_campaign(stored, work):
    small = {"cells": (8, 8, 12), "batch_time": 0.02, "batches": 2, "error": 100}
    horbc.campaign("sawtooth", output=stored, cases=[(3, 10)], **small)
    for program in (*stored.glob("*/channel"), *stored.glob("*/solver")):
        program.unlink()


def resume_campaign(stored, work):
    words = "campaign", "--summary", stored / "summary.json", "--json", "--plot", "curve.png"
    found = {
        "summary": json.loads(run(work, sys.executable, "-m", "horbc", *words)),
        "summarised again": horbc.campaign(output=stored, run=False),
        "continued": horbc.campaign(output=stored, batches=3),
    }
    for summary in found.values():
        del summary["version"], summary["made_by"]
    for case in (found["continued"]["smooth"], *found["continued"]["cases"]):
        del case["cpu_seconds"]
    return json.loads(json.dumps(found))


def thaw(frozen, name, folder):
    """Copy a fixture into `folder`. Returns that copy, and an empty folder to work in."""
    if (frozen / name).is_dir():
        shutil.copytree(frozen / name, folder / "stored")
    else:
        shutil.unpack_archive(frozen / f"{name}.zip", folder / "stored")
    (folder / "work").mkdir()
    return folder / "stored", folder / "work"


def freeze(frozen, name):
    with tempfile.TemporaryDirectory() as scratch:
        stored, work = Path(scratch, "stored"), Path(scratch, "work")
        stored.mkdir()
        work.mkdir()
        globals()[f"start_{name}"](stored, work)
        sizes = [path.stat().st_size for path in stored.rglob("*")]
        if len(sizes) > 5 or sum(sizes) > 100_000:
            shutil.make_archive(frozen / name, "zip", stored)
        else:
            shutil.copytree(stored, frozen / name)
        shutil.rmtree(stored)
        shutil.rmtree(work)
        found = globals()[f"resume_{name}"](*thaw(frozen, name, Path(scratch)))
    (frozen / "resumed").mkdir(exist_ok=True)
    (frozen / "resumed" / f"{name}.json").write_text(json.dumps(found) + "\n")


if __name__ == "__main__":
    every = [name.removeprefix("start_") for name in globals() if name.startswith("start_")]
    for name in sys.argv[2:] or every:
        freeze(Path(sys.argv[1]).resolve(), name)
