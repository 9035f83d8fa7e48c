"""Prints what five and eight levels cost, and fails if that is over budget. Arguments: program, work folder."""

import sys
from pathlib import Path

from tools.verification.runs import Runner, example

# Example, levels, seconds of CPU, megabytes.
BUDGETS = [("smooth", 5, 2, 2000), ("corner", 5, 2, 2000), ("rough-start", 5, 2, 2000), ("rough-start", 8, 600, 2000)]


def main(program: Path, work: Path) -> int:
    runner = Runner(program, work, reuse=False)
    misses = 0
    for name, levels, seconds, megabytes in BUDGETS:
        study = runner.study(f"{name}-{levels}", example(name, levels))
        within = study.seconds < seconds and study.megabytes < megabytes
        misses += not within
        print(
            f"paper-{name}, {levels} levels to {study.levels[-1]['nodes']:,} nodes, nine norms, one thread: "
            f"{study.seconds:.2f} s of CPU, {study.megabytes:.0f} MB "
            f"({'within' if within else 'OVER'} {seconds} s and {megabytes} MB)",
            flush=True,
        )
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main(*map(Path, sys.argv[1:])))
