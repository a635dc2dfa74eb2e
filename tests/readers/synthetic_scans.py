"""Seeded scans of known riblets, with the faults of real instruments, as files in micrometres."""

import math
from dataclasses import dataclass

import numpy as np

import horbc

FINE = 2000  # points a period of the true wall


@dataclass(frozen=True)
class Scan:
    """Lengths are in periods, but for `period`. Angles are in degrees."""

    shape: str = "trapezoid30"
    period: float = 50
    periods: float = 12.3
    density: float = 101.7  # points a period
    rows: int = 1
    row_step: float = 0.04
    skew: float = 0
    tilt: float = 0.5
    bow: float = 0
    noise: float = 0.001
    wander: float = 0  # of each rib from its place
    unevenness: float = 0  # of the ribs' heights, as a share
    spikes: float = 0  # share of the points
    blur: float = 0  # in steps
    stylus: tuple[float, float] | None = None  # radius and cone angle
    names_stylus: bool = True
    steepest: float = 90  # slope that the optics still see
    loss: float = 1  # share of the steeper points that are missing
    marker: float = math.nan
    seed: int = 0

    def grid(self):
        """x, y and the heights, by row and column."""
        rng = np.random.default_rng(self.seed)
        x = np.arange(round(self.periods * self.density))[None] / self.density
        y = np.arange(self.rows)[:, None] * self.row_step
        turn = math.radians(self.skew)
        across = x * math.cos(turn) + y * math.sin(turn) + rng.random()
        across += 1 - np.floor(across.min())
        wall_y, wall_z = self._wall(math.ceil(across.max()) + 2, rng)
        z = np.interp(across, wall_y, wall_z)
        half = 0.5 / self.density
        rise = np.interp(across + half, wall_y, wall_z) - np.interp(across - half, wall_y, wall_z)
        z += math.tan(math.radians(self.tilt)) * (x + 0.5 * y)
        z += self.bow * ((2 * x / x.max() - 1) ** 2 + (2 * y - y.max()) * x / x.max() ** 2)
        z += self.noise * rng.standard_normal(z.shape) + rng.choice([0, 0.2, 0.5])
        z += (rng.random(z.shape) < self.spikes) * rng.normal(0, 0.4, z.shape)
        is_steep = np.degrees(np.arctan2(abs(rise), 2 * half)) > self.steepest
        z *= self.period
        z[is_steep & (rng.random(z.shape) < self.loss)] = self.marker
        return x * self.period, y * self.period, z

    def _wall(self, count, rng):
        """Many periods, as the probe feels them."""
        y = np.arange(FINE) / FINE
        one = np.interp(y + 0.5 / FINE, *horbc.shape(self.shape).polyline(200).T)
        one = np.roll(one, -int(np.median(np.flatnonzero(one < one.min() + 1e-9))))
        if self.stylus:
            radius, half = self.stylus[0], math.radians(self.stylus[1] / 2)
            off = abs(np.arange(-FINE // 2, FINE // 2 + 1) / FINE)
            ball = radius - np.sqrt(np.maximum(radius**2 - off**2, 0))
            cone = radius * (1 - 1 / math.sin(half)) + off / math.tan(half)
            tip = np.where(off < radius * math.cos(half), ball, cone)
            windows = np.lib.stride_tricks.sliding_window_view(
                np.pad(one, FINE // 2, "wrap"), FINE + 1
            )
            one = (windows - tip).max(axis=1)
        if width := int(self.blur * FINE / self.density):
            one = np.mean([np.roll(one, k) for k in range(width)], axis=0)
        heights = 1 + self.unevenness * rng.standard_normal((count, 1))
        y = np.arange(count * FINE) / FINE
        moves = self.wander * rng.standard_normal(count)
        # Each rib moves as a whole, and the floor takes up the difference.
        knots = (np.arange(count)[:, None] + [0.1, 0.9]).ravel()
        y += np.interp(y, knots, np.repeat(moves, 2))
        return y, ((one - one.min()) * heights + one.min()).ravel()

    def write(self, path, layout=None):
        """As a "trace", a "matrix" with Gwyddion's header, or a "list" of x, y and z."""
        x, y, z = self.grid()
        layout = layout or ("trace" if self.rows == 1 else "matrix")
        header = ""
        if self.stylus and self.names_stylus:
            radius, angle = self.stylus
            header = f"Stylus,Radius: {radius * self.period:.4g} um\nCone angle,{angle} deg\n"
        if layout == "matrix":
            header += f"# Width: {x[0, 1] * z.shape[1]:.9g} um\n"
            header += f"# Height: {y[1, 0] * z.shape[0]:.9g} um\n# Value units: um"
            np.savetxt(path, z, "%.3f", "\t", header=header, comments="")
            return path
        columns = [each.ravel() for each in np.broadcast_arrays(x, y, z)]
        if layout == "trace":
            columns, header = columns[::2], header + "y (um),z (um)"
        else:
            header += "x (um),y (um),z (um)"
        np.savetxt(path, np.column_stack(columns), "%.4f", ",", header=header, comments="")
        return path


def random_shape(rng):
    height, tip = rng.uniform(0.3, 0.6), rng.choice(["sharp", "flat", "round"])
    width = f",tip_width={rng.uniform(0.01, 0.08):.3f}" * (tip == "flat")
    radius = f",tip_radius={rng.uniform(0.005, 0.04):.3f}" * (tip == "round")
    return rng.choice(
        [
            f"trapezoid:height={height:.2f},tip_angle={rng.uniform(15, 60):.0f}{width}{radius}",
            f"triangle:tip_angle={rng.uniform(50, 110):.0f}{radius}",
            f"scalloped:height={min(height, 0.5):.2f}{width}{radius}",
            f"blade:height={height:.2f},thickness={rng.uniform(0.01, 0.06):.3f}",
            f"rectangle:height={height:.2f},width={rng.uniform(0.1, 0.4):.2f}{radius}",
            f"sawtooth:height={height:.2f},skew={rng.uniform(-1, 1):.2f}{radius}",
            f"sinusoid:height={height:.2f}",
        ],
        p=[0.3, 0.15, 0.2, 0.12, 0.08, 0.1, 0.05],
    ).item()


def random_scan(seed):
    """The kind of instrument, and one of its scans."""
    rng = np.random.default_rng(seed)
    kind = ("stylus trace", "optical trace", "optical map", "stylus trace", "optical map")[seed % 5]
    period = float(rng.choice([40, 50, 100, 150, 500]))
    settings = {
        "shape": random_shape(rng),
        "period": period,
        "periods": rng.uniform(3.2, 6) if rng.random() < 0.25 else rng.uniform(6, 25),
        "density": round(rng.uniform(50, 250), int(rng.choice([-1, 2, 2]))),
        "tilt": rng.uniform(-1.5, 1.5),
        "bow": rng.uniform(0, 0.05),
        "noise": rng.uniform(0.0003, 0.003),
        "wander": rng.choice([0, 0.002, 0.006]),
        "unevenness": rng.choice([0, 0.003, 0.01]),
        "spikes": rng.choice([0, 0.002, 0.01]),
        "seed": seed,
    }
    if kind == "stylus trace":
        radius = rng.choice([r for r in (0.7, 2, 2, 5, 10) if r <= 0.06 * period]) / period
        return kind, Scan(
            **settings, stylus=(radius, int(rng.choice([60, 90]))), names_stylus=rng.random() < 0.8
        )
    settings |= {
        "steepest": rng.choice([90, rng.uniform(35, 70)], p=[0.3, 0.7]),
        "loss": rng.choice([0.5, 0.8, 0.95, 1]),
        "marker": rng.choice([math.nan, math.nan, 0, -9999]),
        "blur": rng.choice([0, 0, 1]),
    }
    if kind == "optical map":
        settings |= {
            "periods": min(settings["periods"], 9),
            "rows": int(rng.integers(20, 70)),
            "row_step": rng.choice([1, 4]) / settings["density"],
            "skew": rng.choice([0, rng.uniform(-3, 3), rng.uniform(-30, 30)]),
        }
    return kind, Scan(**settings)
