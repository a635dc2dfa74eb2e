"""A channel with riblet walls, driven by a body force. The friction velocity is about 1.

    python channel.py                  a small laminar case
    mpiexec -n 4 python channel.py --points 64 64 64 --spacing-plus 15 --half-height 12 --dt 5e-4
    python channel.py --restart channel/channel_s1.h5 --output later

It prints the flow rate and the wall forces, and saves its last state and mean profile.
"""

import argparse
import logging
from pathlib import Path

import dedalus.public as d3
import numpy as np
from dedalus.extras.flow_tools import GlobalArrayReducer
from riblet_constants import AXES, SPACING
from riblet_wall import RibletWalls

parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
parser.add_argument("--points", type=int, nargs=3, default=(8, 8, 24), help="along, across, normal")
parser.add_argument("--half-height", type=float, default=4, help="in riblet spacings")
parser.add_argument("--spacing-plus", type=float, default=5, help="spacing in wall units")
parser.add_argument("--dt", type=float, default=0.005, help="in half-heights/friction velocity")
parser.add_argument("--steps", type=int, default=200)
parser.add_argument("--restart", type=Path, help="a file that an earlier run saved")
parser.add_argument("--output", type=Path, default=Path("channel"), help="a new folder")
options = parser.parse_args()
if options.steps < 1:
    parser.error("--steps must be at least 1")
if options.restart and not options.restart.is_file():
    parser.error(f"{options.restart} is not a file")
logger = logging.getLogger("channel")

h = options.half_height * SPACING
nu = SPACING / options.spacing_plus
along, across, normal = ("xyz"[axis] for axis in AXES)

# Dedalus wants the Chebyshev coordinate last, whatever its name.
coords = d3.CartesianCoordinates(along, across, normal)
dist = d3.Distributor(coords, dtype=np.float64)
if dist.comm.bcast(options.output.exists()):
    parser.error(f"{options.output} exists; choose another --output")
bases = (
    d3.RealFourier(coords[along], options.points[0], bounds=(0, np.pi * h), dealias=3 / 2),
    d3.RealFourier(coords[across], options.points[1], bounds=(0, np.pi * h / 2), dealias=3 / 2),
    d3.ChebyshevT(coords[normal], options.points[2], bounds=(-h, h), dealias=3 / 2),
)
p = dist.Field(name="p", bases=bases)
u = dist.VectorField(coords, name="u", bases=bases)
tau_p = dist.Field(name="tau_p")
tau_u1 = dist.VectorField(coords, name="tau_u1", bases=bases[:2])
tau_u2 = dist.VectorField(coords, name="tau_u2", bases=bases[:2])
e_along, _, e_normal = coords.unit_vector_fields(dist)
lift_basis = bases[2].derivative_basis(1)
grad_u = d3.grad(u) + e_normal * d3.Lift(tau_u1, lift_basis, -1)
tau = d3.Lift(tau_u2, lift_basis, -1)
f = e_along / h

riblets = RibletWalls(u, p, nu, force=f)
problem = d3.IVP([p, u, tau_p, tau_u1, tau_u2, *riblets.variables], namespace=locals())
problem.add_equation("trace(grad_u) + tau_p = 0")
problem.add_equation("dt(u) - nu*div(grad_u) + grad(p) + tau = f - u@grad(u)")
problem.add_equation("integ(p) = 0")
riblets.add_equations(problem)
for side, end in (("lower", "left"), ("upper", "right")):
    if side not in riblets.sides:
        problem.add_equation(f"u({normal}='{end}') = 0")
solver = problem.build_solver(d3.RK222)

if options.restart:
    riblets.check_stamp(options.restart)
    solver.load_state(options.restart)
else:
    # A parabola, and three oblique waves that vanish on the walls and are free of divergence.
    x, y, z = (grid / h for grid in dist.local_grids(*bases))
    speed = min(h / nu / 2, 22)
    u["g"][0] = speed * (1 - z**2)
    for a, b in ((2, 4), (0, 8), (4, -4)):
        phase, amplitude = a * x + b * y + a, speed / 30
        u["g"][1] += 4 * amplitude / b * z * (1 - z**2) * np.sin(phase)
        u["g"][2] += amplitude * (1 - z**2) ** 2 * np.cos(phase)


def plane_mean(expression: d3.Field) -> d3.Field:
    for basis in bases[:2]:
        if basis in expression.domain.bases:
            expression = d3.Average(expression, basis.coord)
    return expression


profile = plane_mean(e_along @ u)
reports = {"flow_rate": riblets.flow_rate(along) / h}
reports |= {f"{side}_wall_force": riblets.wall_force(side, along) for side in riblets.sides}
reducer = GlobalArrayReducer(dist.comm_cart)

for step in range(1, options.steps + 1):
    solver.step(options.dt * h)
    if step % 20 == 0:
        values = {name: reducer.global_max(task.evaluate()["g"]) for name, task in reports.items()}
        figures = ", ".join(f"{name} {value:.6f}" for name, value in values.items())
        logger.info(f"time/h {solver.sim_time / h:.3f}: {figures}")
        if dist.comm.allreduce(not np.isfinite(u["c"]).all()):
            raise SystemExit("the run blew up; use a smaller --dt")

saved = solver.evaluator.add_file_handler(options.output)
saved.add_tasks(solver.state, layout="c")
riblets.add_stamp(saved)
for name, task in {"profile": profile, **reports}.items():
    saved.add_task(task, name=name)
solver.evaluate_handlers([saved], dt=options.dt * h)
