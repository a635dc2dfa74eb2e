"""A dry run of `--case` over every wall of OpenFOAM's incompressible tutorials.

The argument is their folder; the default is that of Debian's package openfoam-examples.
"""

import sys
import warnings
from collections import Counter
from pathlib import Path

import horbc
from horbc.adapters.openfoam.wiring.fields import StartFields
from horbc.adapters.openfoam.wiring.patches import WALL_TYPES, case_patches
from horbc.adapters.openfoam.wiring.settings import Settings

DEBIAN = "/usr/share/doc/openfoam-examples/examples/incompressible"


def walls_of(case: Path) -> list[str]:
    """Those of the mesh, and those that only U knows of."""
    walls = [patch.name for patch in case_patches(case) if patch.kind in WALL_TYPES]
    fields = StartFields.of(case, Settings.load(case, "system/controlDict"))
    for key, entry in fields.settings(fields.velocity).section("boundaryField").sections().items():
        if entry.word("type").endswith(("noSlip", "WallVelocity")) or (
            entry.word("type") == "fixedValue" and entry.numbers("value") == [0, 0, 0]
        ):
            walls.append(key)
    return list(dict.fromkeys(walls))


def outcome(shape: horbc.Coefficients, case: Path) -> tuple[str, str]:
    try:
        walls = walls_of(case)
        if not walls:
            return "no wall", ""
        for direction in ((1, 0, 0), (0, 0, 1), (0, 1, 0), (1, 1, 0), (1, 1, 1)):
            try:
                account = horbc.wire_openfoam_case(
                    shape,
                    case=case,
                    patches=walls,
                    spacing="10um",
                    direction=direction,
                    dry_run=True,
                )
                return account.split("using ")[1].split(",")[0], ", ".join(walls)
            except horbc.InputError as error:
                if "is normal to" not in str(error):
                    raise
        return "refused", "every direction tried is normal to one of its walls"
    except horbc.InputError as error:
        return "refused", str(error).replace(str(case), "the case")


def main() -> None:
    root = Path(sys.argv[1] if len(sys.argv) > 1 else DEBIAN)
    shape = horbc.coefficients("trapezoid30")
    warnings.simplefilter("ignore", horbc.HorbcWarning)
    tally: Counter[str] = Counter()
    for case in sorted({path.parents[1] for path in root.rglob("system/controlDict*")}):
        verdict, detail = outcome(shape, case)
        tally[verdict] += 1
        print(f"{case.relative_to(root)}: {verdict}: {detail}", flush=True)
    print(dict(tally))


if __name__ == "__main__":
    main()
