"""Times two transmission lines to 1e-4, beside FreeFEM with an air box. Argument: the program."""

import json
import math
import sys
import tempfile
from pathlib import Path

from bench.timing import PEERS, Json, Timed, completed, fembem, middle, print_table, verdict

VACUUM_IMPEDANCE = 376.730313668
ROUNDS = 9


def line(shapes: list[Json], regions: Json, tolerance: float) -> Json:
    return {
        "physics": "electric",
        "unit": "mm",
        "shapes": shapes,
        "mesh": {"tolerance": tolerance},
        "regions": regions,
        "boundaries": {"signal": {"voltage": 1}, "ground": {"voltage": 0}},
        "output": {"transmission_line": {"ground": "ground"}},
    }


def wires(tolerance: float) -> Json:
    centres = {"signal": [-1.5, 0], "ground": [1.5, 0]}
    shapes = [{"name": name, "circle": {"center": at, "radius": 0.5}, "hole": True} for name, at in centres.items()]
    return line(shapes, {}, tolerance)


def microstrip(tolerance: float) -> Json:
    shapes = [
        {"name": "board", "rectangle": {"from": [-50, 0], "to": [50, 1]}},
        {"name": "ground", "line": [[-50, 0], [50, 0]]},
        {"name": "signal", "line": [[-0.95, 1], [0.95, 1]]},
    ]
    return line(shapes, {"board": {"permittivity": 4.4}}, tolerance)


def own_impedance(run: Timed) -> float:
    return json.loads(run.output)["transmission_line"]["impedance"]


def peer_impedance(run: Timed) -> float:
    loaded, vacuum = map(float, run.output.split()[-2:])
    return VACUUM_IMPEDANCE / math.sqrt(loaded * vacuum)


def air_box(name: str, radius: float, effort: int, folder: Path) -> Timed:
    return completed(["FreeFem++-nw", "-v", "0", PEERS / "air_box.edp", name, str(radius), str(effort)], folder)


def main(program: Path) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        # The microstrip has no closed form; a ten times tighter run stands in, and the peer's error checks it.
        converged = own_impedance(fembem(program, microstrip(1e-5), folder, threads=2))
        # The effort is the least with which the peer reaches 1e-4 in the large box.
        lines = [
            ("wires", wires(1e-4), VACUUM_IMPEDANCE * math.acosh(3) / math.pi, 0.1, 128, [15, 500]),
            ("microstrip", microstrip(1e-4), converged, 1, 4, [500]),
        ]
        rows = []
        for title, job, exact, budget, effort, radii in lines:
            own = middle([fembem(program, job, folder) for _ in range(ROUNDS)])
            error = abs(own_impedance(own) / exact - 1)
            met = verdict(own.seconds < budget and error <= 1e-4)
            rows.append([title, "fembem", f"{own.seconds:.2g} s", f"{error:.1e}", f"{budget} s, 1e-4: {met}"])
            for radius in radii:
                peer = middle([air_box(title, radius, effort, folder) for _ in range(ROUNDS)])
                error = abs(peer_impedance(peer) / exact - 1)
                rows.append([title, f"FreeFEM, P2, box of {radius} mm", f"{peer.seconds:.2g} s", f"{error:.1e}", ""])
    print_table(["line", "program", "time", "error of Z", "target"], rows)


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
