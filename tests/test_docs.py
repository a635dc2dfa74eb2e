"""Runs each page's `sh` and `python` blocks in order, in a folder that holds only examples/.

A `text output` block shows lines that the block before it prints; `...` stands for the rest.
"""

import importlib.util
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(sh|python|text output)\n(.*?)^```", re.MULTILINE | re.DOTALL)
HOSTS = {
    "openfoam": shutil.which("blockMesh"),
    "gfortran": shutil.which("gfortran"),
    "dedalus": importlib.util.find_spec("dedalus"),
}


def assert_shown(shown, printed):
    """In the same order, with decimals to the coefficients' tolerance."""

    def words(line):
        return [float(w) if re.fullmatch(r"-?\d+\.\d+", w) else w for w in line.split()]

    remaining = map(words, printed.splitlines())
    for line in shown.splitlines():
        if line.strip() not in ("", "..."):
            wanted = pytest.approx(words(line), abs=1e-6)
            assert any(found == wanted for found in remaining), f"{line}\nis not in\n{printed}"


@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(page.read_text())], ids=lambda page: page.stem
)
def test_examples_run(page, tmp_path, require):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    missing, printed = [], None
    for language, code in BLOCK.findall(page.read_text()):
        if language == "text output":
            if printed is not None:
                assert_shown(code, printed)
            continue
        printed = None
        needs = re.match(r"# needs: (\w+)", code)
        if needs and not HOSTS[needs[1]]:
            missing.append(needs[1])
            continue
        (tmp_path / "block").write_text(code)
        command = ["bash", "-e", "block"] if language == "sh" else [sys.executable, "block"]
        result = subprocess.run(
            command, cwd=tmp_path, env=os.environ | {"PATH": path}, capture_output=True, text=True
        )
        assert result.returncode == 0, f"{code}\n{result.stdout[-2000:]}\n{result.stderr[-2000:]}"
        printed = result.stdout
    require(not missing, " or ".join(missing))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", page.read_text()):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(), re.MULTILINE)
            assert anchor in {
                re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings
            }
