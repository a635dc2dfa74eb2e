"""The OpenFOAM export: its matrices, its build, its example and its validation."""

import os
import re

import numpy as np
import pytest

import horbc
from horbc.adapters.openfoam.matrices import gram_compliance, gram_resistance
from horbc.validation.hosts import HostError, run, scratch_folder
from horbc.validation.openfoam import checks as openfoam
from horbc.validation.openfoam.host import built_library, is_installed
from horbc.validation.openfoam.laminar import couette_error
from horbc_core.wall.passive import passive_wall
from tests.random_outlines import blades, jagged, overhanging, random_outline, striped


@pytest.fixture
def host(require):
    require(is_installed(), "OpenFOAM")


@pytest.mark.parametrize("seed", range(4))
def test_the_quadratic_forms_have_the_models_symbols_and_are_passive(seed):
    outline = random_outline(seed, ((jagged, overhanging, blades, striped)[seed],))
    wall = passive_wall(horbc.coefficients(outline, tol=1e-4), 3)
    resistance, compliance = gram_resistance(wall), gram_compliance(wall)
    size = np.sqrt(np.diag(wall.resistance[0]))
    scale = np.outer(size, size)
    for a, b in 2j * np.random.default_rng(seed).standard_normal((5, 2)):
        exact, direct, _ = wall.symbols(a, b)
        fields = np.kron([[1], [a], [b]], np.eye(wall.fields))
        shears = np.kron([[a], [b]], np.eye(2))
        assert abs((fields.conj().T @ resistance @ fields - exact) / scale).max() < 1e-4
        assert (
            abs((shears.conj().T @ compliance @ shears - direct[:2, :2]) * scale[:2, :2]).max()
            < 1e-4
        )
    # A negative eigenvalue of this size matters only on faces below a fiftieth of a spacing.
    assert np.linalg.eigvalsh(resistance / np.tile(scale, (3, 3)))[0] > -4e-4
    assert np.linalg.eigvalsh(compliance * np.tile(scale[:2, :2], (2, 2)))[0] > -4e-4


@pytest.mark.usefixtures("host")
def test_an_ordinary_user_builds_and_runs_the_export_of_a_profile_file(monkeypatch):
    library = built_library()
    for name in ("WM_PROJECT_DIR", "XDG_CACHE_HOME"):
        monkeypatch.delenv(name, raising=False)
    with scratch_folder() as folder:
        (folder / "profile.txt").write_text("0 0\n10 -30\n45 -30\n50 0\n")
        coefficients = horbc.coefficients(folder / "profile.txt")
        export = horbc.export(
            coefficients, target="openfoam", spacing="50um", output=folder / "my wall's"
        )
        # Preprocessing shows that all sources and headers are there, and saves a second build.
        compiler = folder / "compiler"
        compiler.write_text(f'g++ "$@" -E && cp {library} lib/libribletWall.so.[0-9]*')
        monkeypatch.setenv("CXX", f"sh {compiler}")
        output = run([export / "example/Allrun"], folder, unprivileged=True)
        assert "up to date" in run([export / "Allwmake"], folder, unprivileged=True)
    stress, flux = map(
        float, re.search(r"stress (\S+), flux in the grooves (\S+)", output).groups()
    )
    c = coefficients.values
    assert stress == pytest.approx(1 + coefficients.groove_area / 4, rel=1e-4)
    assert flux == pytest.approx(50e-6 * (-c["g2"] + c["g3_pxx"] / 4), rel=1e-3)


@pytest.mark.usefixtures("host")
def test_allwmake_names_a_missing_compiler(tmp_path):
    export = horbc.export("stripes", target="openfoam", output=tmp_path / "wall")
    with pytest.raises(HostError, match="found no absent-compiler"):
        run([export / "Allwmake"], tmp_path, environment={"CXX": "absent-compiler"})


@pytest.mark.usefixtures("host")
@pytest.mark.parametrize(
    ("shape", "order"), [("stripes", 3), ("rectangle", 2), ("triangle60", 1), ([(0, 0), (1, 0)], 3)]
)
def test_couette_flow_slips_over_walls_of_every_kind(shape, order):
    assert couette_error(horbc.coefficients(horbc.shape(shape)), 60, order) < 1e-6


@pytest.mark.usefixtures("host")
def test_the_short_validation_passes():
    result = openfoam.validate(horbc.coefficients("sawtooth"), quick=True)
    assert [check for check in result.checks if not check.passed] == []
    assert any("order 1 over that of order 3" in check.name for check in result.checks)


def test_a_missing_host_is_named(monkeypatch):
    monkeypatch.setenv("PATH", os.devnull)
    with pytest.raises(horbc.InputError, match="apt-get install openfoam"):
        openfoam.validate(horbc.coefficients("stripes"), quick=True)
