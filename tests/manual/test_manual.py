"""Runs what README.md and docs/ show, each page in a folder of its own and against a real daemon.

A `sh` block, or an indented `fembem` line, is run unless it builds, installs, starts a daemon or names another host.
A `text` block straight after one is what it prints, in part: each line must come, with its numbers right to 1%.
A `json` block that is a whole job is saved as NAME.json, by its own name, and must be valid.
"""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from checkout import ROOT
from served import serving

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```$|^    (fembem [^\n]*)$|^[^\n]+$", re.MULTILINE | re.DOTALL)
NOT_RUN = re.compile(r"^(make|sudo|git|cc|docker|podman|\S*fembem serve)\b|://(?!127\.0\.0\.1:8080)", re.MULTILINE)
NUMBER = re.compile(r"-?\d+\.?\d*(?:e[-+]?\d+)?")

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def blocks(page):
    """(language, text); the language of a line of prose is None."""
    for match in BLOCK.finditer(page.read_text()):
        yield ("sh", match[3]) if match[3] else (match[1], match[2])


def is_like(shown, printed):
    if NUMBER.sub("#", shown).split() != NUMBER.sub("#", printed).split():
        return False
    numbers = zip(NUMBER.findall(shown), NUMBER.findall(printed))
    return all(float(a) == pytest.approx(float(b), rel=0.01, abs=0) for a, b in numbers)


def is_job(text):
    return text.startswith("{") and re.search(r'^  "(shapes|mesh)": ', text, re.MULTILINE)


@pytest.fixture(scope="module")
def server(program, tmp_path_factory):
    with serving(program, tmp_path_factory.mktemp("daemon")) as address:
        yield address


@each_page
def test_commands_and_jobs_work_as_shown(page, program, server, fembem, tmp_path):
    shutil.copytree(Path(__file__).parent / "files", tmp_path, dirs_exist_ok=True)
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    path = os.pathsep.join([str(program.parent), str(Path(sys.executable).parent), os.environ["PATH"]])
    printed = None
    for language, text in blocks(page):
        if language == "text" and printed is not None:
            for line in filter(str.strip, text.splitlines()):
                assert any(is_like(line, other) for other in printed.splitlines()), f"{line}\nis not in\n{printed}"
        printed = None
        if language == "json" and is_job(text):
            name = json.loads(text).get("name", "job") + ".json"
            (tmp_path / name).write_text(text)
            done = fembem("check", name)
            assert done.returncode == 0, done.stderr
        elif language == "sh" and not NOT_RUN.search(text):
            script = 'curl() { command curl --fail-with-body "$@"; }\n' + text.replace("http://127.0.0.1:8080", server)
            done = subprocess.run(
                ["bash", "-e", "-o", "pipefail", "-c", script],
                cwd=tmp_path,
                env=os.environ | {"PATH": path, "no_proxy": "*"},
                capture_output=True,
                text=True,
                timeout=600,
            )
            assert done.returncode == 0 and not re.search(r'"status": ?"failed"', done.stdout), text + done.stderr
            printed = done.stdout


@each_page
def test_the_flags_and_make_targets_that_are_named_exist(page, fembem):
    text = page.read_text().replace("\\\n", " ")
    for command, rest in re.findall(r"\bfembem (run|check|example|serve|submit)\b([^|`\n]*)", text):
        flags = re.findall(r" (--[a-z-]+)", rest)
        known = re.findall(r"--[a-z-]+", fembem(command, "--help").stdout) if flags else []
        assert set(flags) <= set(known)
    makefiles = "".join(path.read_text() for path in [ROOT / "Makefile", *ROOT.glob("mk/*.mk")])
    targets = " ".join(re.findall(r"^\.PHONY:(.*)", makefiles, re.MULTILINE)).split()
    shown = "\n".join(body for language, body in blocks(page) if language == "sh")
    named = re.findall(r"`make ([a-z][a-z-]*)", text) + re.findall(r"\bmake ([a-z][a-z-]*)", shown)
    assert set(named) <= set(targets)


@each_page
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", page.read_text()):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text()
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []
