"""The installed product: its public names, its start-up, and its wheel."""

import ast
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import horbc
from horbc._cli import COMMANDS
from horbc.adapters import TARGETS

ROOT = Path(__file__).parents[1]
# Each may import only from itself and those before it.
LAYERS = {
    "horbc_core": "horbc_core",
    "horbc.templates": "templates",
    "horbc.adapters": "adapters",
    "horbc.validation": "validation",
    "horbc": "horbc",
}


def imports(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def test_imports_run_one_way():
    packages = list(LAYERS)
    for rank, folder in enumerate(LAYERS.values()):
        for path in (ROOT / folder).rglob("*.py"):
            for name in imports(path):
                owners = [n for n, each in enumerate(packages) if f"{name}.".startswith(f"{each}.")]
                assert min(owners, default=0) <= rank, f"{path} imports {name}"


def test_public_names_are_typed_and_documented():
    typed = {name.rpartition(".")[2] for name in imports(ROOT / "horbc" / "__init__.py")}
    assert typed - {"importlib", "typing"} == set(horbc.__all__)
    manual = (ROOT / "docs" / "python.md").read_text()
    for name in horbc.__all__:
        assert getattr(horbc, name).__doc__
        assert f"`{name}" in manual


@pytest.mark.parametrize("words", [[], *([name] for name in COMMANDS)])
def test_help_does_not_import_scipy(words):
    command = [sys.executable, "-P", "-X", "importtime", "-m", "horbc", *words, "--help"]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "usage: horbc" in result.stdout
    assert "scipy" not in result.stderr


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_exports(source, tmp_path, require):
    require(shutil.which("git"), "git")

    def run(*words, cwd=tmp_path):
        environment = {k: v for k, v in os.environ.items() if k != "PYTHONPATH"}
        subprocess.run(words, cwd=cwd, env=environment, check=True)

    copy = tmp_path / "source"
    shutil.copytree(
        ROOT,
        copy,
        ignore=shutil.ignore_patterns(
            ".git", ".venv", ".*_cache", "build", "*.egg-info", "horbc-*"
        ),
    )
    if source == "wheel":
        run(sys.executable, "-m", "build", "--outdir", "dist", copy)
        (package,) = (tmp_path / "dist").glob("*.whl")
    else:
        run("git", "init", "-q", cwd=copy)
        run("git", "add", ".", cwd=copy)
        run(
            "git",
            "-c",
            "user.name=test",
            "-c",
            "user.email=test@example.org",
            "commit",
            "-qm.",
            cwd=copy,
        )
        package = f"git+{copy.as_uri()}"
    run(sys.executable, "-m", "venv", "--without-pip", "venv")
    run(
        sys.executable,
        "-m",
        "pip",
        "--python",
        "venv/bin/python",
        "install",
        "-q",
        "--no-compile",
        package,
    )
    shutil.rmtree(copy)

    for target in TARGETS:
        run("venv/bin/horbc", "export", "--target", target)
        expected = horbc.export(target=target, output=tmp_path / f"expected-{target}")
        names = [
            {path.relative_to(top) for path in top.rglob("*")}
            for top in (expected, tmp_path / f"horbc-{target}")
        ]
        assert names[0] == names[1]
    (site,) = tmp_path.glob("venv/lib/*/site-packages")
    assert not {"adapters", "validation", "templates", "tests"} & {
        each.name for each in site.iterdir()
    }
    shutil.rmtree(tmp_path / "venv")
