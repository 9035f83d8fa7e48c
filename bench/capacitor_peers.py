"""The capacitor in FreeFEM, SciPy and GetDP. Each assembles and factorises once, and solves once a step.

FreeFEM and GetDP insulate the outer square, which is an easier problem; SciPy couples boundary elements to it.
"""

import shutil
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from bench.timing import PEERS, Timed, timed

GETDP_SOLVER = "-ksp_type preonly -pc_type lu -pc_factor_mat_solver_type petsc -pc_factor_mat_ordering_type amd"


def freefem(n: int, steps: int, folder: Path, patience: float) -> Timed | None:
    return timed(["FreeFem++-nw", "-v", "0", PEERS / "capacitor.edp", str(n), str(steps)], folder, patience)


def scipy(n: int, steps: int, folder: Path, patience: float) -> Timed | None:
    return timed([sys.executable, PEERS / "capacitor_scipy.py", str(n), str(steps)], folder, patience)


def write_mesh(path: Path, n: int) -> None:
    """The grid as MSH 2.2: group 1 is the medium, 2 and 3 are the electrodes."""
    k = n // 20
    number: dict[tuple[int, int], int] = {}
    elements: list[str] = []

    def add(kind: int, group: int, *corners: tuple[int, int]) -> None:
        nodes = " ".join(str(number.setdefault(corner, len(number) + 1)) for corner in corners)
        elements.append(f"{len(elements) + 1} {kind} 2 {group} {group} {nodes}\n")

    for j in range(n):
        for i in range(n):
            if not (6 * k <= j < 14 * k and i // k in (6, 13)):
                add(2, 1, (i, j), (i + 1, j), (i + 1, j + 1))
                add(2, 1, (i, j), (i + 1, j + 1), (i, j + 1))
    for group, left in ((2, 6 * k), (3, 13 * k)):
        for j in range(6 * k, 14 * k):
            for i in (left, left + k):
                add(1, group, (i, j), (i, j + 1))
        for i in range(left, left + k):
            for j in (6 * k, 14 * k):
                add(1, group, (i, j), (i + 1, j))
    nodes = "".join(f"{m} {4 * i / n - 2!r} {4 * j / n - 2!r} 0\n" for (i, j), m in number.items())
    path.write_text(
        f"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{len(number)}\n{nodes}$EndNodes\n"
        f"$Elements\n{len(elements)}\n{''.join(elements)}$EndElements\n"
    )


def getdp(n: int, steps: int, folder: Path, patience: float) -> Timed | None:
    """Its mesh is written before the clock starts."""
    with ProcessPoolExecutor(1) as apart:  # this process's peak memory would count as that of each later child
        apart.submit(write_mesh, folder / "capacitor.msh", n).result()
    shutil.copy(PEERS / "capacitor.pro", folder)
    arguments = f"capacitor.pro -msh capacitor.msh -solve March -v 1 -setnumber steps {steps} {GETDP_SOLVER}"
    return timed(["getdp", *arguments.split()], folder, patience)


ALL: dict[str, Callable[[int, int, Path, float], Timed | None]] = {"FreeFEM": freefem, "SciPy": scipy, "GetDP": getdp}
