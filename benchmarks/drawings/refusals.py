"""CPU time and memory of `horbc shape` on oversized files, with memory capped at 4 GB."""

import os
import resource
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path

import ezdxf

RIB = '<polyline id="g0" points="0,0 7,25 43,25 50,0"/>'
LINE = "  0\nLINE\n  8\n0\n 10\n0.0\n 20\n0.0\n 11\n1.0\n 21\n1.0\n"


def oversized(folder: Path) -> Iterator[Path]:
    def written(name: str, head: str, body: str = "", copies: int = 0, tail: str = "") -> Path:
        with (folder / name).open("w") as file:
            file.writelines([head, *[body * 1000] * (copies // 1000), tail])
        return folder / name

    groups = "".join(f'<g id="g{k + 1}">' + f'<use href="#g{k}"/>' * 10 + "</g>" for k in range(9))
    yield written("nested_use.svg", f'<svg><defs>{RIB}{groups}</defs><use href="#g9"/></svg>')
    entities = "".join(f'<!ENTITY e{k + 1} "{f"&e{k};" * 10}">' for k in range(9))
    yield written("entities.svg", f'<!DOCTYPE svg [<!ENTITY e0 "<g/>">{entities}]><svg>&e9;</svg>')
    yield written("many_elements.svg", "<svg>", "<g/>", 24_000_000, "</svg>")
    yield written("long_path.svg", '<svg><path d="M0 0', "l1 1", 24_000_000, '"/></svg>')
    yield written("many_lines.dxf", "  0\nSECTION\n  2\nENTITIES\n", LINE, 1_800_000, "  0\nEOF\n")
    drawing = ezdxf.new()
    drawing.blocks.new("rib").add_line((0, 0), (1, 1))
    drawing.modelspace().add_blockref("rib", (0, 0)).grid((30_000, 30_000), (1, 1))
    drawing.saveas(folder / "array.dxf")
    yield folder / "array.dxf"
    (folder / "false_count.stl").write_bytes(bytes(80) + b"\xff" * 4 + bytes(500))
    yield folder / "false_count.stl"
    with (
        zipfile.ZipFile(folder / "packed.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book,
        book.open("xl/worksheets/sheet1.xml", "w") as sheet,
    ):
        sheet.writelines([bytes(10**7)] * 101)
    yield folder / "packed.xlsx"
    os.truncate(written("huge.stl", "solid"), 10**9)
    yield folder / "huge.stl"


def main() -> None:
    resource.setrlimit(resource.RLIMIT_AS, (4 * 10**9, 4 * 10**9))
    with tempfile.TemporaryDirectory() as folder:
        for path in oversized(Path(folder)):
            command = [sys.executable, "-m", "horbc", "shape", path.name]
            with subprocess.Popen(command, cwd=folder, stderr=subprocess.PIPE, text=True) as run:
                message = run.stderr.read() if run.stderr else ""
                _, status, usage = os.wait4(run.pid, 0)
            print(
                f"exit {os.waitstatus_to_exitcode(status)} "
                f"{usage.ru_utime + usage.ru_stime:4.1f} s "
                f"{usage.ru_maxrss / 1e3:5.0f} MB  {message.strip()}"
            )
            path.unlink()


if __name__ == "__main__":
    main()
