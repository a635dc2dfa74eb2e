"""The installed product: its public names, its start-up, and its wheel."""

import dataclasses
import importlib.metadata
import inspect
import os
import re
import shutil
import subprocess
import sys
import typing

import pytest

import horbc
from horbc._cli import COMMANDS
from horbc.adapters import TARGETS
from tests.test_layout import LAYERS, ROOT, files_below, imports


def test_public_names_are_typed_and_documented():
    typed = {name.rpartition(".")[2] for name in imports(ROOT / "horbc" / "__init__.py")}
    assert typed - {"importlib", "typing"} == set(horbc.__all__)
    manual = (ROOT / "docs" / "python.md").read_text()
    for name in horbc.__all__:
        assert getattr(horbc, name).__doc__
        assert f"`{name}" in manual


def classes_in(hint):
    if arguments := typing.get_args(hint):
        return {each for argument in arguments for each in classes_in(argument)}
    return {hint} if dataclasses.is_dataclass(hint) else set()


def test_what_a_public_function_returns_can_be_imported():
    public = [getattr(horbc, name) for name in horbc.__all__]
    returned = {
        result
        for each in filter(inspect.isfunction, public)
        for result in classes_in(typing.get_type_hints(each)["return"])
    }
    assert horbc.FloquetTest in returned
    assert [each for each in returned if each not in public] == []


@pytest.mark.parametrize("words", [[], *([name] for name in COMMANDS)])
def test_help_does_not_import_scipy(words):
    command = [sys.executable, "-P", "-X", "importtime", "-m", "horbc", *words, "--help"]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "usage: horbc" in result.stdout
    assert "scipy" not in result.stderr


def run(folder, *words):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    subprocess.run(words, cwd=folder, env=environment, check=True)


def package_from(source, copy):
    """What to hand to pip. The wheel is built from the source distribution."""
    unneeded = shutil.ignore_patterns(".git", ".venv", ".*_cache", "build", "*.egg-info", "horbc-*")
    shutil.copytree(ROOT, copy, ignore=unneeded)
    if source == "wheel":
        run(copy.parent, sys.executable, "-m", "build", copy)
        return next(copy.glob("dist/*.whl"))
    author = "-c", "user.name=test", "-c", "user.email=test@example.org"
    for words in (["init", "-q"], ["add", "."], [*author, "commit", "-qm."]):
        run(copy, "git", *words)
    return f"git+{copy.as_uri()}"


@pytest.fixture(scope="module", params=["wheel", "git"])
def installed(request, tmp_path_factory, require):
    """A new environment with a plain install, whose source is gone."""
    require(shutil.which("git"), "git")
    folder = tmp_path_factory.mktemp(request.param)
    package = package_from(request.param, folder / "source")
    run(folder, sys.executable, "-m", "venv", "--without-pip", "venv")
    pip = sys.executable, "-m", "pip", "--python", "venv/bin/python"
    run(folder, *pip, "install", "-q", "--no-compile", package)
    shutil.rmtree(folder / "source")
    yield folder / "venv"
    shutil.rmtree(folder / "venv")


def test_an_install_holds_every_file_and_takes_no_other_projects_name(installed):
    (site,) = installed.glob("lib/*/site-packages")
    missing = [
        path
        for package, folder in LAYERS.items()
        for path in files_below(folder)
        if not site.joinpath(*package.split("."), path.relative_to(ROOT / folder)).is_file()
    ]
    assert missing == []
    (distribution,) = importlib.metadata.distributions(name="horbc", path=[str(site)])
    tops = {path.parts[0] for path in distribution.files if not path.parts[0].endswith("-info")}
    assert tops == {"horbc", "horbc_core", ".."}


def test_an_install_knows_the_released_extras_and_all(installed):
    (site,) = installed.glob("lib/*/site-packages")
    (distribution,) = importlib.metadata.distributions(name="horbc", path=[str(site)])
    extras = set(distribution.metadata.get_all("Provides-Extra"))
    assert extras >= {"plot", "openfoam", "xlsx", "cad", "instruments", "test", "lint", "all"}
    found = (re.fullmatch(r'horbc\[(.*)\]; extra == "all"', each) for each in distribution.requires)
    (included,) = (set(each[1].split(",")) for each in found if each)
    assert included == extras - {"plot", "openfoam", "test", "lint", "all"}


def test_a_plain_install_exports_draws_and_wires_a_case(installed, tmp_path):
    program = installed / "bin/horbc"
    run(tmp_path, program, "coefficients", "sawtooth", "-o", "rib.json")
    exports = f"for each in {TARGETS}: horbc.export('rib.json', target=each)"
    run(tmp_path, installed / "bin/python", "-c", f"import horbc\n{exports}")
    run(tmp_path, program, "shape", "rib.json", "--plot", "rib.png")
    assert (tmp_path / "rib.png").read_bytes().startswith(b"\x89PNG")
    case = tmp_path / "horbc-openfoam/example"
    wiring = "--case", case, "--patch", "lowerWall", "--spacing", "0.5"
    run(tmp_path, program, "export", "rib.json", "--target", "openfoam", *wiring)
    assert "ribletCoefficients.lowerWall" in (case / "0/U").read_text()
