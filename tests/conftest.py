"""Fixtures that run the real program."""

import json
import signal
import subprocess

import pytest
from checkout import PROGRAM

# A shell ignores SIGINT in what it starts in the background, and the programs under test would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def program():
    return PROGRAM


@pytest.fixture
def fembem(tmp_path):
    """Runs the program in a fresh folder and returns the finished process."""

    def run(*arguments, stdin=None):
        command = [PROGRAM, *map(str, arguments)]
        return subprocess.run(command, input=stdin, cwd=tmp_path, capture_output=True, text=True, timeout=600)

    return run


@pytest.fixture
def solve(fembem):
    """Solves a job and returns its result."""

    def run(job, *arguments):
        done = fembem("run", "-", "--json", *arguments, stdin=json.dumps(job))
        assert done.returncode == 0, done.stdout + done.stderr
        return json.loads(done.stdout)

    return run


@pytest.fixture
def refuse(fembem):
    """Runs a job that must fail, and returns its problem document."""

    def run(job, *arguments, status=2):
        done = fembem("run", "-", "--json", *arguments, stdin=job if isinstance(job, str) else json.dumps(job))
        assert done.returncode == status, done.stdout[:2000] + done.stderr
        return json.loads(done.stdout)

    return run
