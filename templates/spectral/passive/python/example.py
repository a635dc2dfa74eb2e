"""A small Fourier-Chebyshev channel DNS over the riblet wall:  python example.py

A body force drives a disturbed laminar flow. The time scheme is the Runge-Kutta/Crank-Nicolson
one of Spalart, Moser & Rogers. The wall's own calls are in example_stage.py and in `wall_force`.
"""

import numpy as np
from example_forms import NORMAL, PARALLEL, Form, Mean, Vorticity, times
from example_stage import Stage, padded, split
from numpy.polynomial import chebyshev
from numpy.typing import NDArray
from riblet_constants import AXES, FOURIER_SIGN, SPACING

# Per substep, the weights of the old and new viscous terms and of the last two explicit ones.
SUBSTEPS = (
    (29 / 96, 37 / 160, 8 / 15, 0),
    (-3 / 40, 5 / 24, 5 / 12, -17 / 60),
    (1 / 6, 1 / 6, 3 / 4, -5 / 12),
)


class Channel:
    """Fields have the shape (component, first parallel axis, second one, normal axis)."""

    def __init__(
        self,
        box: tuple[float, float, float],
        points: tuple[int, int, int],
        nu: float,
        force: NDArray,
        dt: float,
        form: type[Form] = Vorticity,
    ):
        self.force, self.dt, self.half_height = force, dt, box[2] / 2
        n1, n2, size = points
        index = np.meshgrid(np.fft.fftfreq(n1, 1 / n1), np.arange(n2 // 2 + 1), indexing="ij")
        self.kept = (abs(index[0]) < n1 / 3) & (index[1] < n2 / 3)  # the two-thirds rule
        # NumPy's transform has modes exp(+i k x).
        k1, k2 = (FOURIER_SIGN * 2 * np.pi / box[i] * index[i][self.kept] for i in (0, 1))
        self.parts = (slice(0, 1), slice(1, None))  # the mean mode, and the others
        self.forms = [
            kind(k1[part], k2[part], nu, size, self.half_height)
            for kind, part in zip((Mean, form), self.parts, strict=True)
        ]
        self.stages = [[Stage(f, 1 / (new * dt)) for f in self.forms] for _, new, _, _ in SUBSTEPS]
        nodes = chebyshev.chebpts2(3 * size // 2)
        self.grid = np.meshgrid(
            np.arange(n1) * box[0] / n1,
            np.arange(n2) * box[1] / n2,
            self.half_height * nodes,
            indexing="ij",
        )
        to_values = chebyshev.chebvander(nodes, len(nodes) - 1)
        self.to_values, self.to_series = to_values[:, :size], np.linalg.inv(to_values)[:size]
        self.start(np.zeros((3, *self.grid[0].shape)))

    def start(self, velocity: NDArray) -> None:
        """Begin from a velocity that is free of divergence, over walls at rest."""
        modes = self.to_modes(velocity)
        self.flows = [
            padded(times(form.unknowns, modes[part]))
            for form, part in zip(self.forms, self.parts, strict=True)
        ]

    def step(self) -> None:
        previous = 0
        for (old, new, now, before), stages in zip(SUBSTEPS, self.stages, strict=True):
            current = self.explicit_terms()
            terms, previous = now * current + before * previous, current
            forces = ((now + before) / new * self.force, 0)
            for i, (stage, flow) in enumerate(zip(stages, self.flows, strict=True)):
                known = stage.stored(flow) / self.dt + old * stage.viscous(flow)
                known += padded(times(stage.form.project, terms[self.parts[i]]))
                self.flows[i] = stage.solve(known / new, forces[i])

    def explicit_terms(self) -> NDArray:
        u = self.velocity()
        advection = sum(u[axis] * self.velocity(derivative=axis) for axis in range(3))
        return self.to_modes(self.force[:, None, None, None] - advection)

    def velocity(self, derivative: int | None = None) -> NDArray:
        parts = []
        for form, flow in zip(self.forms, self.flows, strict=True):
            u = times(form.velocity, split(flow)[0]).reshape(-1, 3, form.size)
            parts.append(u if derivative is None else u @ form.d[derivative].swapaxes(1, 2))
        spectrum = np.zeros((3, *self.kept.shape, len(self.to_values)), complex)
        spectrum[:, self.kept] = (np.concatenate(parts) @ self.to_values.T).swapaxes(0, 1)
        return np.fft.irfft2(spectrum, self.grid[0].shape[:2], axes=(1, 2), norm="forward")

    def to_modes(self, field: NDArray) -> NDArray:
        spectrum = np.fft.rfft2(field, axes=(1, 2), norm="forward")[:, self.kept]
        return np.concatenate(spectrum @ self.to_series.T, axis=1)

    def flow_rate(self) -> NDArray:
        """Per width, with what runs inside the grooves."""
        y, states = split(self.flows[0])
        integral = chebyshev.chebint(y.reshape(3, -1).T, lbnd=-1, scl=self.half_height)
        grooves = (
            m.groove_flux(s)[0] for m, s in zip(self.stages[0][0].modes, states, strict=True)
        )
        return (chebyshev.chebval(1, integral) + sum(grooves)).real

    def wall_force(self, side: int) -> NDArray:
        """On the lower (0) or upper (1) wall, per area and density."""
        stage, (y, states) = self.stages[0][0], split(self.flows[0])
        u = self.velocity()[..., -side]
        momentum_flux = np.mean(u * u[NORMAL], axis=(1, 2))
        trace = stage.trace(y, side)
        return stage.modes[side].wall_force(states[side], self.force, trace, momentum_flux)[0]


def main() -> None:
    along, across, _ = AXES
    half_height = 4 * SPACING
    nu = half_height / 20  # so that the friction velocity is 1 and the spacing 5 wall units
    force = np.eye(3)[along] / half_height
    box = (8 * half_height, 8 * half_height, 2 * half_height)
    channel = Channel(box, (8, 8, 24), nu, force, dt=half_height / 25)

    height = channel.grid[2] / half_height
    phase = 2 * np.pi * sum(channel.grid[:2]) / box[0]
    velocity = np.zeros((3, *height.shape))
    velocity[along] = 10 * (1 - height**2)
    velocity[PARALLEL[0]] += 4 * height * (1 - height**2) * np.sin(phase)
    velocity[NORMAL] = 2 * np.pi * half_height / box[0] * (1 - height**2) ** 2 * np.cos(phase)
    channel.start(velocity)

    print("time/h  flow rate/h  force on the lower wall  upper wall  largest cross flow")
    for step in range(1, 501):
        channel.step()
        if step % 50 == 0:
            lower, upper = (channel.wall_force(side)[along] for side in (0, 1))
            flow_rate = channel.flow_rate()[along] / half_height
            cross_flow = abs(channel.velocity()[across]).max()
            print(
                f"{step / 25:6.1f} {flow_rate:12.5f} {lower:24.5f} {upper:11.5f} {cross_flow:19.2e}"
            )


if __name__ == "__main__":
    main()
