"""The spectral export as a user receives it: its examples, and its compiled code's refusals."""

import re
import shutil
import sys

import numpy as np
import pytest

import horbc
from horbc.validation.exports import request_for
from horbc.validation.hosts import HostError, run
from horbc.validation.spectral import languages as spectral_languages

SPACING = 5e-5


@pytest.fixture(scope="module")
def compilers(require):
    require(not spectral_languages.missing_tools(), "gfortran, cc or make")


@pytest.fixture(scope="module")
def export(compilers, tmp_path_factory):
    output = tmp_path_factory.mktemp("spectral") / "wall"
    horbc.export("trapezoid30", target="spectral", output=output, spacing=SPACING, axes="zxy")
    for language in spectral_languages.COMPILERS:
        spectral_languages.build(output, language)
    return output


def table(output):
    return np.loadtxt(output.splitlines()[1:])


def test_examples_reach_the_laminar_flow_over_riblets(export):
    riblet = horbc.coefficients("trapezoid30")
    c, ratio = riblet.values, 1 / 4  # spacing over half-height; Re_tau is 20
    flow_rate = 40 * (1 / 3 + c["h1"] * ratio - 2 * c["h2_px"] * ratio**2 + c["g3_pxx"] * ratio**3)
    force = 1 + riblet.groove_area * ratio
    fortran, in_c = (table(run(["./example"], export / name)) for name in ("fortran", "c"))
    assert fortran == pytest.approx(in_c, abs=2e-7)
    assert fortran[-1, 1:] == pytest.approx([flow_rate, force, force], rel=1e-4)
    dns = table(run([sys.executable, "example.py"], export / "python"))
    assert dns[-1, 1:4] == pytest.approx([flow_rate, force, force], rel=0.02)
    assert dns[-1, 4] < dns[0, 4] / 10


@pytest.mark.parametrize("language", ["fortran", "c"])
@pytest.mark.parametrize(
    ("case", "message"),
    [
        ("3 1 1 1 1 0", "lower or the upper"),
        ("1 1 1 0 1 0", "nu must be positive"),
        ("1 1 1 1 -1 0", "shift must not be negative"),
        ("1 nan 1 1 1 1", "must be finite"),
        ("1 0 1 1 1 0", "takes the mean mode"),
        ("1 1 1 1 1 0", "not independent"),
        ("1 0 0 1 1 0", "not independent"),
        ("1 1e-200 0 1 1 0", "primitive rows"),
    ],
)
def test_compiled_code_refuses_bad_calls(export, language, case, message):
    (export / language / "cases.txt").write_text(case + " 0" * 70 + "\n")
    with pytest.raises(HostError, match=f"(?s)exited with 2.*{message}"):
        run(["./calls", "passive"], export / language)


@pytest.mark.parametrize(("entry", "message"), [(1, "newer format"), (3, "another wall")])
def test_compiled_code_refuses_other_stamps(export, require, entry, message):
    """The C library is called from C++ here."""
    require(shutil.which("g++"), "g++")
    (export / "c" / "stamp.cpp").write_text(f"""
        #include <cstdio>
        #include "riblet_wall.h"
        int main() {{
            double stamp[RIBLET_STAMP_SIZE];
            riblet_stamp(stamp);
            stamp[{entry - 1}] *= 2;
            std::puts(riblet_check_stamp(stamp));
        }}""")
    strict = ["-std=c++11", "-pedantic", "-Wall", "-Wextra", "-Werror"]
    run(["g++", *strict, "stamp.cpp", "libriblet.a", "-o", "stamp"], export / "c")
    assert message in run(["./stamp"], export / "c")

    (export / "fortran" / "stamp.f90").write_text(f"""
        use riblet_wall
        double precision :: stamp(size(riblet_stamp)) = riblet_stamp
        stamp({entry}) = 2*stamp({entry})
        call riblet_check_stamp(stamp)
        end\n""")
    run(["gfortran", "stamp.f90", "libriblet.a", "-o", "stamp"], export / "fortran")
    with pytest.raises(HostError, match=message):
        run(["./stamp"], export / "fortran")


def test_languages_agree_on_a_wall_without_grooves(compilers):
    request = request_for(horbc.coefficients("stripes"), 2, SPACING, walls="upper")
    assert spectral_languages.language_difference(request) < 1e-13


def test_series_export_names_its_growth_rate(tmp_path):
    with pytest.warns(horbc.HorbcWarning, match="grows at the rate") as caught:
        folder = horbc.export(
            "triangle60", target="spectral", model="series", output=tmp_path / "s"
        )
    (rate,) = re.findall(r"rate (\S+)", str(caught[0].message))
    assert float(rate) == pytest.approx(250, rel=0.01)
    assert f"grow at {rate} " in (folder / "README.md").read_text(encoding="utf-8")
    lines = run([sys.executable, "example.py"], folder / "python").splitlines()
    primitive, vorticity = np.array([complex(line.split()[-1]) for line in lines]).reshape(-1, 2).T
    assert abs(primitive).min() > 1e-3
    assert primitive == pytest.approx(vorticity, abs=2e-8)
