"""Writes docs/verification.md and its plots. Arguments: program, work folder, docs folder.

Every rate that the page's sentences claim is checked, so that the page cannot say what the numbers do not.
"""

import shutil
import sys
from pathlib import Path

from tools.verification.markdown import all_norms, by_level, cell, page, table
from tools.verification.runs import Job, Runner, Study, example

COUPLINGS = ["non-symmetric", "symmetric"]
ORDER_OF_SCHEME = {"weighted-euler": 1, "euler": 1, "crank-nicolson": 2, "sdirk2": 2}

# Name, interior solution, and the paper's rate for the energy error.
EXAMPLES = [
    ("smooth", "sin(2πt) (1 − 100 r²) exp(−50 r²)", "h + τ"),
    ("corner", "(1 + t²) r^(2/3) sin(2θ/3)", "h^(2/3) + τ"),
    ("rough-start", "t^(5/6) (1 − 100 r²) exp(−50 r²)", "h + τ^(1/3)"),
]


def rate(study: Study, norm: str, low: float, high: float) -> str:
    """The last rate as text, if it lies in the band that the sentence around it needs."""
    found = study.last_rate(norm)
    if not low < found < high:
        sys.exit(f"{study.plot.parent.name}: {norm} has the rate {found:.3f}, outside ({low:.3f}, {high:.3f})")
    return f"{found:.2f}"


def figure(study: Study, name: str, docs: Path) -> str:
    (docs / "verification").mkdir(exist_ok=True)
    shutil.copyfile(study.plot, docs / "verification" / f"{name}.svg")
    return f"![The nine norms of {name} against the mesh size](verification/{name}.svg)"


def overview(studies: dict[str, Study]) -> str:
    smooth, corner, rough = (studies[name] for name, _, _ in EXAMPLES)
    measured = [
        f"`energy` {rate(smooth, 'energy', 0.98, 1.02)}",
        f"`energy` {rate(corner, 'energy', 0.66, 0.72)}, `u_h1_semi` {rate(corner, 'u_h1_semi', 0.65, 0.68)}",
        f"`dt_dual` {rate(rough, 'dt_dual', 0.3, 0.35)}, `u_h1_semi` {rate(rough, 'u_h1_semi', 0.98, 1.02)}",
    ]
    rows = [[f"`paper-{name}`", u, stated, last] for (name, u, stated), last in zip(EXAMPLES, measured, strict=True)]
    return f"""# Verification

`make verify` writes this page from runs of the program. It takes the three examples of Egger, Erath and Schorr
([arXiv 1711.08487](https://arxiv.org/abs/1711.08487)), and then three questions that their paper leaves open.
[Exact solutions](exact-solutions.md) defines the norms. `make bench-paper` times the runs.

The domain is the L-shape (−¼, ¼)² without its lower right quarter, for t in [0, 1]. Outside it,
u_e = (1 − t) log |x − (−⅛, ⅛)|. Level 0 has squares of side ⅛, each cut in two, and 20 steps. Each level halves both.
The scheme is the paper's, `weighted-euler` in the non-symmetric coupling, unless a table says otherwise. A number in
brackets is the rate from the level before.

{table(["`fembem example …`", "interior solution", "the paper's energy error", "rates on the last level"], rows)}"""


def examples(studies: dict[str, Study], docs: Path) -> str:
    return "\n\n".join(
        f"## Example {number}: {name}\n\n{figure(studies[name], name, docs)}\n\n{all_norms(studies[name])}"
        for number, (name, _, _) in enumerate(EXAMPLES, 1)
    )


def bend(runner: Runner, even: Study, docs: Path) -> str:
    graded, steeper = (
        runner.study(f"grading-{n}", example("rough-start", 7, time={"grading": n}) | {"name": f"grading {n}"})
        for n in (3, 4)
    )
    columns = [
        (f"`{norm}`, {grid}", study, norm)
        for grid, study in [("even", even), ("grading 3", graded), ("grading 4", steeper)]
        for norm in ["dt_dual", "energy_proj"]
    ]
    last = even.levels[-1]["errors"]
    return f"""## Beyond the paper

### The third example bends towards rate 1/3

The singularity at t = 0 shows in `dt_dual`, which starts as a small part of the energy error. The paper's levels
end before it takes over. On level 7 it is {last["dt_dual"] / last["energy_proj"]:.0%} of `energy_proj`, whose rate has
fallen to {rate(even, "energy_proj", 1 / 3, 0.7)}. `energy` still has the rate {rate(even, "energy", 0.9, 1)}, since the
error of the gradient is {last["u_h1_semi"] / last["dt_dual"]:.1f} times as large as `dt_dual`.

A graded grid tₙ = (n / N)^`grading` with as many steps restores rate 1. Grading 3 is the least that can, and leaves a
factor √(log N) in `dt_dual`: its rate is {rate(graded, "dt_dual", 0.9, 0.96)}, and that of `energy_proj` is
{rate(graded, "energy_proj", 0.95, 1.25)}. With grading 4 they are {rate(steeper, "dt_dual", 0.97, 1.1)} and
{rate(steeper, "energy_proj", 0.95, 1.25)}.

{by_level(columns)}

{figure(graded, "graded", docs)}"""


def l2_rates(runner: Runner, studies: dict[str, Study]) -> str:
    runs = {
        (name, coupling): runner.study(
            f"l2-{name}-{coupling}", example(name, 7, time={"scheme": "crank-nicolson"}, method={"coupling": coupling})
        )
        for name in ["smooth", "corner"]
        for coupling in COUPLINGS
    }
    smooth = " and ".join(rate(runs["smooth", coupling], "u_l2", 1.95, 2.05) for coupling in COUPLINGS)
    corner = " and ".join(rate(runs["corner", coupling], "u_l2", 1.6, 1.7) for coupling in COUPLINGS)
    return f"""### The rate in L²

The paper proves no rate for `u_l2`. In its own scheme the first-order error in time takes over: the last rates above
are {rate(studies["smooth"], "u_l2", 1, 1.5)} and {rate(studies["corner"], "u_l2", 1, 1.5)}. So these runs use
`crank-nicolson`, which leaves the error in space.

The non-symmetric and the symmetric coupling reach {smooth} on the smooth solution, and {corner} on the corner
solution. That is one order above the energy error, 2 and 5/3, and the best that linear elements can do. This is
measured for equal coefficients inside and outside.

{by_level([(f"{name}, {coupling}", study, "u_l2") for (name, coupling), study in runs.items()])}"""


def linear_in_space(scheme: str, coupling: str, electrode: bool) -> Job:
    return {
        "shapes": [
            {"name": "omega", "rectangle": {"from": [-2, -2], "to": [2, 2]}},
            {"name": "pin", "rectangle": {"from": [0, 0], "to": [1, 1]}, "hole": electrode},
        ],
        "mesh": {"kind": "grid", "size": 0.25},
        "boundaries": {"pin": {"value": "exact"}} if electrode else {},
        "time": {"end": 1, "steps": 10, "scheme": scheme},
        "method": {"coupling": coupling},
        "exact": {"interior": "sin(1 + 3*t)*(1 + 2*x - y)", "exterior": 0},
        "study": {"convergence": {"levels": 8, "refine": "time"}},
    }


def orders_in_time(runner: Runner) -> str:
    rows = []
    for scheme, order in ORDER_OF_SCHEME.items():
        for coupling in COUPLINGS:
            row = [f"`{scheme}`", coupling]
            for electrode in [False, True]:
                name = f"time-{scheme}-{coupling}-{'electrode' if electrode else 'plain'}"
                study = runner.study(name, linear_in_space(scheme, coupling, electrode))
                rate(study, "u_l2", order - 0.05, order + 0.05)
                row += [cell(study, norm, len(study.levels) - 1) for norm in ["u_l2", "u_h1_semi"]]
            rows.append(row)
    heading = ["scheme", "coupling", "`u_l2`", "`u_h1_semi`", "`u_l2`, electrode", "`u_h1_semi`, electrode"]
    return f"""### Order 2 in time

The solution sin(1 + 3t) (1 + 2x − y) on the square (−2, 2)² is linear in space, so all of the error is the scheme's.
The mesh has squares of side ¼ and stays as it is. In the last two columns the square (0, 1)² is an electrode whose
values move with the solution. The errors are those of 1,280 steps, with the rate from 640.

`crank-nicolson` and `sdirk2` have order 2 in `u_l2`, with and without the electrode.

{table(heading, rows)}"""


def main(program: Path, work: Path, docs: Path) -> None:
    runner = Runner(program, work, reuse=True)
    studies = {name: runner.study(name, example(name, 8 if name == "rough-start" else 7)) for name, _, _ in EXAMPLES}
    sections = [
        overview(studies),
        examples(studies, docs),
        bend(runner, studies["rough-start"], docs),
        l2_rates(runner, studies),
        orders_in_time(runner),
    ]
    (docs / "verification.md").write_text(page(sections))


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
