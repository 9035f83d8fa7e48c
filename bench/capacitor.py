"""Times fembem on the capacitor beside the fastest peer, and at large sizes. Argument: the program."""

import json
import sys
import tempfile
from pathlib import Path

from bench import capacitor_peers
from bench.timing import Json, Timed, completed, fembem, middle, print_table, verdict

# N, steps, rounds, and for each stepping how many times faster than the peer it should be.
RACES = [
    (160, 640, 9, {"auto": 9, "direct": 2}),
    (480, 640, 3, {"auto": 13, "direct": 2.5}),
    (160, 10000, 3, {"auto": 100}),
]
PHASES = ["mesh", "assemble", "boundary", "factorise", "step", "output"]


def capacitor(program: Path, folder: Path, n: int, steps: int, stepping: str = "auto") -> Json:
    """The peers' problem: N × N squares, classical Euler, two probes."""
    job = json.loads(completed([program, "example", "capacitor"], folder).output)
    job["mesh"]["size"] = 4 / n
    job["time"] = {"end": 1, "steps": steps, "scheme": "euler"}
    job["method"] = {"stepping": stepping}
    job["output"] = {"probes": {"gap": [0.4, 0.2], "side": [1.6, 0.4]}}
    return job


def fastest_peer(n: int, steps: int, folder: Path) -> tuple[str, Timed]:
    """A peer is stopped once it can no longer be the fastest."""
    runs: dict[str, Timed] = {}
    for name, peer in capacitor_peers.ALL.items():
        if run := peer(n, steps, folder, min((run.seconds for run in runs.values()), default=3600)):
            runs[name] = run
    return min(runs.items(), key=lambda item: item[1].seconds)


def check_answer(program: Path, folder: Path) -> None:
    """SciPy solves the same discrete problem, so speed is compared only if the numbers agree."""
    peer = capacitor_peers.scipy(160, 640, folder, 3600)
    assert peer is not None
    probes = json.loads(fembem(program, capacitor(program, folder, 160, 640), folder).output)["probes"]
    gap = max(abs(probe["u"][-1] - float(value)) for probe, value in zip(probes.values(), peer.output.split()[-2:]))
    if gap > 1e-6:
        raise SystemExit(f"fembem and SciPy differ by {gap:.1e}")
    print(f"At N = 160 the probes differ from SciPy's by {gap:.0e}.\n", flush=True)


def race(program: Path, folder: Path, shares: dict[str, Timed]) -> None:
    rows = []
    for n, steps, rounds, targets in RACES:
        name, first = fastest_peer(n, steps, folder)
        theirs, ours = [first], {stepping: [] for stepping in targets}
        for done in range(rounds):
            for stepping, runs in ours.items():
                runs.append(fembem(program, capacitor(program, folder, n, steps, stepping), folder))
            if done + 1 < rounds:
                theirs.append(capacitor_peers.ALL[name](n, steps, folder, 3600))
        peer = middle(theirs)
        for stepping, target in targets.items():
            own = shares[f"N = {n}, {steps:,} steps, `{stepping}`"] = middle(ours[stepping])
            ratio = peer.seconds / own.seconds
            rows.append(
                [
                    list(shares)[-1],
                    f"{own.seconds:.3g} s",
                    f"{own.megabytes:.0f} MB",
                    f"{name}, {peer.seconds:.3g} s",
                    f"{ratio:.1f}×",
                    f"{target}×: {verdict(ratio >= target)}",
                ]
            )
    print_table(["capacitor", "fembem", "memory", "fastest peer", "ratio", "target"], rows)


def long_interface(elements: int, coupling: str) -> Json:
    """A strip one square high, nearly all of whose nodes are on the interface."""
    length = elements // 2 - 1
    return {
        "shapes": [{"name": "strip", "rectangle": {"from": [0, 0], "to": [1, 1 / length]}}],
        "mesh": {"kind": "grid", "size": 1 / length},
        "regions": {"strip": {"source": 1}},
        "method": {"coupling": coupling},
    }


def large_runs(program: Path, folder: Path, shares: dict[str, Timed]) -> None:
    def measure(job: Json, *flags: str, threads: int = 1, rounds: int = 3) -> Timed:
        return middle([fembem(program, job, folder, *flags, threads=threads) for _ in range(rounds)])

    def cost(run: Timed) -> str:
        return f"{run.seconds:.3g} s, {run.megabytes:.0f} MB"

    million = shares["N = 1000, 640 steps, two threads"] = measure(capacitor(program, folder, 1000, 640), threads=2)
    rows = [
        [
            list(shares)[-1],
            cost(million),
            f"10 s, 1600 MB: {verdict(million.seconds <= 10 and million.megabytes <= 1600)}",
        ]
    ]
    for small, large in ((160, 520), (320, 1020)):
        few, many = (measure(capacitor(program, folder, n, 640)) for n in (small, large))
        slower, larger = many.seconds / few.seconds, many.megabytes / few.megabytes
        rows.append(
            [
                f"ten times the nodes, N = {small} to {large}",
                f"{slower:.1f}× the time, {larger:.1f}× the memory",
                f"25×, 14×: {verdict(slower <= 25 and larger <= 14)}",
            ]
        )
    for coupling in ("non-symmetric", "symmetric"):
        run = measure(long_interface(8000, coupling), threads=2, rounds=1)
        rows.append(
            [f"8,000 boundary elements, {coupling}, two threads", cost(run), f"60 s: {verdict(run.seconds < 60)}"]
        )
    job = capacitor(program, folder, 480, 640)
    bare, written = measure(job), measure(job, "-o", "files")
    extra = written.seconds - bare.seconds
    rows.append(
        [
            "N = 480: the mesh, a snapshot and its picture as files",
            f"{extra:.2g} s more",
            f"the solve's {bare.seconds:.2g} s: {verdict(extra <= bare.seconds)}",
        ]
    )
    print_table(["run", "fembem", "target"], rows)


def print_shares(shares: dict[str, Timed]) -> None:
    rows = []
    for name, run in shares.items():
        timing = json.loads(run.output)["timing"]
        rows.append([name, *(f"{100 * timing[phase] / timing['total']:.0f}%" for phase in PHASES)])
    print_table(["share of the time", *PHASES], rows)


def main(program: Path) -> None:
    shares: dict[str, Timed] = {}
    with tempfile.TemporaryDirectory() as name:
        check_answer(program, Path(name))
        race(program, Path(name), shares)
        large_runs(program, Path(name), shares)
    print_shares(shares)


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
