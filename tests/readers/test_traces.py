import numpy as np
import pytest

import horbc
from horbc_core.readers.options import ReadOptions
from horbc_core.readers.points import read_points
from horbc_core.readers.samples import Samples
from horbc_core.readers.scans.detection import read_if_scan
from tests.readers.synthetic_traces import synthetic_trace

TWO_RIBS = [(0, 0), (0.1, -0.3), (0.4, -0.3), (0.5, -0.04), (0.6, -0.3), (0.9, -0.3), (1, 0)]


def read(points, **options):
    given = Samples(points), ReadOptions(**options)
    return read_if_scan(*given) or read_points(*given)


def difference(outline):
    return horbc.coefficients(outline, 1, 1e-4).protrusion_difference


def assert_recovers(points, true, **options):
    outline = read(points, **options).outline
    assert outline.period == pytest.approx(1, rel=1e-3)
    assert difference(outline) == pytest.approx(difference(true), rel=0.02)


@pytest.mark.parametrize(
    ("how", "density"), [("turned", 197.31), ("sheared", 200), ("afterwards", 200)]
)
@pytest.mark.parametrize(
    "shape",
    [
        "trapezoid30",
        "triangle60",
        "sawtooth",
        "rectangle",
        "blade:thickness=0.02",
        "scalloped:height=0.35",
        "trapezoid:tip_radius=0.02",
        "scalloped:tip_radius=0.02",
        "sinusoid",
    ],
)
def test_a_tilted_noisy_trace_gives_period_and_protrusion_difference(shape, how, density):
    true = horbc.shape(shape)
    assert_recovers(synthetic_trace(true, how=how, density=density, seed=len(shape)), true)


def spiked(y, z, rng):
    z[rng.choice(len(z), 80)] += rng.normal(0, 2, 80)


def with_dropouts(y, z, rng, mark=np.nan):
    for start in rng.choice(len(z), 12):
        z[start : start + rng.integers(1, 90)] = mark


def with_sentinels(y, z, rng):
    with_dropouts(y, z, rng, -9999)


def with_zeros(y, z, rng):
    with_dropouts(y, z, rng, 0)


def with_a_long_gap(y, z, rng):
    z[3000:4100] = np.nan


def bowed(y, z, rng):
    z += 2 * (y / 20 - 1) ** 2 * 0.2 + 0.05 * np.sin(y / 2)


def with_wandering_pitch(y, z, rng):
    z[:] = np.interp(y + np.interp(y, np.arange(42), rng.normal(0, 0.006, 42)), y, z)


def with_rounded_abscissa(y, z, rng):
    y[:] = y.round(2)


def descending(y, z, rng):
    y[:], z[:] = y[::-1].copy(), z[::-1].copy()


def quantised_with_equal_ends(y, z, rng):
    z[:] = (z - np.linspace(z[0], z[-1], len(z))).round(2)


def with_flat_margins(y, z, rng):
    z[:700] = np.tan(np.radians(1)) * y[:700] + rng.normal(0, 0.0025, 700)


DAMAGE = [
    spiked,
    with_dropouts,
    with_sentinels,
    with_zeros,
    with_a_long_gap,
    bowed,
    with_wandering_pitch,
    with_rounded_abscissa,
    descending,
    quantised_with_equal_ends,
    with_flat_margins,
]


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_trace_gives_the_same(damage):
    true = horbc.shape("trapezoid30")
    points = synthetic_trace(true, density=203.7)
    damage(*points.T, np.random.default_rng(3))
    assert_recovers(points, true)


@pytest.mark.parametrize(
    "setting",
    [
        {"periods": 3.6},
        {"density": 25.3},
        {"noise": 0, "tilt": 0},
        {"noise": 0.04},
        {"tilt": -8},
        {"periods": 600, "density": 50},
    ],
)
def test_short_coarse_clean_and_rough_traces(setting):
    true = horbc.shape("triangle90")
    assert_recovers(synthetic_trace(true, **setting), true)


def test_coarse_sampling_does_not_pass_for_a_longer_period():
    points = synthetic_trace(horbc.shape("sawtooth"), density=6.495, tilt=0, noise=0.03, seed=83)
    with pytest.raises(horbc.InputError, match=r"6\.5 points a period"):
        read(points)


def test_two_unlike_ribs_are_one_period():
    true = horbc.shape(TWO_RIBS)
    assert_recovers(synthetic_trace(true, density=301.7), true)


def test_the_handedness_of_a_skewed_rib_is_kept():
    points = synthetic_trace(horbc.shape("sawtooth:skew=0.6"))[::-1]
    true = horbc.coefficients("sawtooth:skew=0.6", 2, 1e-4)["f2"]
    assert horbc.coefficients(read(points).outline, 2, 1e-4)["f2"] == pytest.approx(true, rel=0.03)


def test_a_stated_period_reads_a_trace_too_short_to_show_it():
    true = horbc.shape("triangle90")
    points = synthetic_trace(true, periods=2.7, seed=4)
    with pytest.raises(horbc.InputError, match="--period"):
        read(points)
    assert_recovers(points, true, period=1.005)


@pytest.mark.parametrize("seed", range(6))
def test_a_trace_with_no_period_is_refused_as_such(seed):
    y, noise = np.arange(4000.0), np.random.default_rng(seed).standard_normal(4000)
    smooth = np.convolve(noise, np.hanning(40 * (seed + 1) ** 2), "same")
    for z in (noise, noise.cumsum(), smooth, y * 0.02, (y > 1700) + 0.01 * noise):
        with pytest.raises(horbc.InputError, match="has no period"):
            read(np.column_stack([y, z]))


def test_a_few_exact_repeats_stay_one_period():
    y = np.linspace(0, 3, 301)
    assert read(np.column_stack([y, abs(y % 1 - 0.5)])).outline.period == 3


def test_a_rough_outline_that_is_listed_three_times_stays_one_period():
    rng = np.random.default_rng(0)
    for count, roughness in ((20, 0.3), (200, 0.01)):
        z = np.cos(np.linspace(0, 2 * np.pi, count)) / 4 + roughness * rng.random(count)
        points = np.column_stack([np.arange(3 * count + 1) / count, [*z, *z, *z, z[0]]])
        assert len(read(points).outline.points) == len(points)


def test_the_notes_and_the_scatter_tell_what_was_done(tmp_path):
    points = synthetic_trace(horbc.shape("trapezoid30"), tilt=0)
    scatters = []
    for name, unevenness in (("even", 0), ("uneven", 0.06)):
        scale = 1 + unevenness * np.sin(2 * np.floor(points[:, 0] + 0.5))
        y, z = points[:, 0], (points[:, 1] + 0.5) * scale + 0.0175 * points[:, 0]
        z[[100, 5000]] = np.nan, 9
        path = tmp_path / f"{name}.csv"
        np.savetxt(path, 50 * np.column_stack([y, z]), "%.4f", ",", header="x (um),z (um)")
        scatters.append(horbc.period_scatter(path)["h1"])
    assert scatters[0] < 5e-4 < 1e-3 < scatters[1]
    notes = " ".join(horbc.shape(tmp_path / "even.csv").notes)
    for fact in ("levelled it by 1.00", "periods of 50", "within 0.0002", "standard deviation"):
        assert fact in notes


def test_a_height_map_in_a_makers_format_is_read_square_to_its_ribs(tmp_path, require):
    from importlib.util import find_spec

    require(find_spec("SurfaceTopography"), "SurfaceTopography")
    from SurfaceTopography import Topography

    x, y = np.meshgrid(np.arange(200) * 2.0, np.arange(1500) * 0.5, indexing="ij")
    across = (y * np.cos(0.2) + x * np.sin(0.2)) / 50
    surface = Topography(50 * abs(across % 1 - 0.5), (400, 750), unit="µm")
    surface.to_gwy(str(tmp_path / "map.gwy"))
    outline = horbc.shape(tmp_path / "map.gwy")
    assert outline.period * {"um": 1, "m": 1e6}[outline.unit] == pytest.approx(50, rel=2e-3)
    assert difference(outline) == pytest.approx(difference("triangle90"), rel=5e-3)
