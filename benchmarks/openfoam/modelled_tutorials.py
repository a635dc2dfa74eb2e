"""Stock tutorials with riblets: serial, and half of the run restarted on two processors.

They come from Debian's package openfoam-examples. The argument picks tutorials by name.
"""

import gzip
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

import horbc
from horbc.validation.hosts import scratch_folder
from horbc.validation.openfoam.case import Case
from horbc.validation.openfoam.host import built_library

EXAMPLES = Path("/usr/share/doc/openfoam-examples/examples")
# Each with its solver, its iterations and its riblets.
TUTORIALS: dict[str, tuple[str, int, dict[str, Any]]] = {
    "incompressible/simpleFoam/airFoil2D": (
        "simpleFoam",
        400,
        {"patches": "walls", "spacing": "0.2mm"},
    ),
    "incompressible/simpleFoam/mixerVessel2D": (
        "simpleFoam",
        500,
        {"patches": "rotor", "spacing": "1mm", "around": (0, 0, 1)},
    ),
    "compressible/rhoPimpleFoam/RAS/cavity": (
        "rhoPimpleFoam",
        400,
        {"patches": "wall", "spacing": "3mm"},
    ),
}


def prepare(case: Case, name: str) -> None:
    shutil.copytree(EXAMPLES / name, case.folder, dirs_exist_ok=True)
    for packed in list(case.folder.rglob("*.gz")):
        packed.with_suffix("").write_bytes(gzip.decompress(packed.read_bytes()))
        packed.unlink()
    blocks = case.folder / "system/blockMeshDict"
    if (macros := blocks.with_suffix(".m4")).exists():
        blocks.write_bytes(subprocess.check_output(["m4", macros]))
    if blocks.exists():
        case.run("blockMesh")


def report(case: Case, title: str, log: str) -> None:
    residual = re.findall(r"Solving for Ux, Initial residual = ([^,]+)", log)[-1]
    for wall in sorted((case.folder / "postProcessing/ribletWall").iterdir()):
        row = case.wall_log(wall.name, max((path.name for path in wall.iterdir()), key=float))[-1]
        print(
            f"  {title}, {wall.name}: time {row['time']:g}, residual of Ux {float(residual):.1e}, "
            f"force {row['force_x']:.6g} {row['force_y']:.6g}, s+ {row['sPlus']:.4f}, "
            f"shift {row['shift']:.4f}",
            flush=True,
        )


def main() -> None:
    shape = horbc.coefficients("trapezoid30")
    for name, (solver, steps, riblets) in TUTORIALS.items():
        if not all(word in name for word in sys.argv[1:]):
            continue
        print(name)
        with scratch_folder() as folder:
            case = Case(folder)
            prepare(case, name)
            horbc.wire_openfoam_case(shape, case=folder, **riblets)
            (folder / "ribletWall/lib").symlink_to(built_library().parent)
            step = float(
                case.run("foamDictionary", "system/controlDict", "-entry", "deltaT", "-value")
            )
            control = {"endTime": steps * step, "writeControl": "timeStep", "purgeWrite": 0}
            control |= {
                "writeInterval": steps // 2,
                "startFrom": "latestTime",
                "writePrecision": 12,
            }
            case.append("system/controlDict", control | {"adjustTimeStep": "no"})
            report(case, "serial", case.run(solver))
            case.clear_results(keep=2)
            halves = {"method": "simple", "simpleCoeffs": {"n": (2, 1, 1), "delta": 1e-3}}
            case.write("system/decomposeParDict", halves | {"numberOfSubdomains": 2})
            case.run("decomposePar")
            report(case, "restarted in parallel", case.run(solver, ranks=2))


if __name__ == "__main__":
    main()
