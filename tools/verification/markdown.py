"""Tables of errors and rates, and the page around them."""

import textwrap
from collections.abc import Iterable, Sequence

from tools.verification.runs import Study

Column = tuple[str, Study, str]  # heading, study, norm


def table(heading: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join("| " + " | ".join(row) + " |" for row in [heading, ["---"] * len(heading), *rows])


def cell(study: Study, norm: str, level: int) -> str:
    """An error, and after it the rate from the level before."""
    if level >= len(study.levels):
        return ""
    error = f"{study.levels[level]['errors'][norm]:.3e}"
    return f"{error} ({study.rates[norm][level - 1]:.2f})" if level else error


def by_level(columns: Sequence[Column]) -> str:
    """A row for each level of the first column's study, which has even steps up to t = 1."""
    rows = (
        [str(n), f"{level['nodes']:,}", f"{round(1 / level['tau']):,}"]
        + [cell(study, norm, n) for _, study, norm in columns]
        for n, level in enumerate(columns[0][1].levels)
    )
    return table(["level", "nodes", "steps", *(heading for heading, _, _ in columns)], rows)


def all_norms(study: Study) -> str:
    """The nine norms, as one table of the errors and one of their projected forms."""
    projected = [norm for norm in study.rates if norm.endswith("_proj")]
    plain = [norm for norm in study.rates if norm not in projected]
    return "\n\n".join(by_level([(f"`{norm}`", study, norm) for norm in norms]) for norms in (plain, projected))


def page(sections: Sequence[str]) -> str:
    """Joins the sections, and breaks their paragraphs into even lines."""
    blocks = "\n\n".join(sections).split("\n\n")
    filled = (block if block[0] in "#|!" else textwrap.fill(block, 120, break_on_hyphens=False) for block in blocks)
    return "\n\n".join(filled) + "\n"
