"""A daemon as a user starts it, and what any shipped copy of it must do."""

import json
import re
import subprocess
from contextlib import contextmanager
from urllib.request import ProxyHandler, Request, build_opener

import pytest


@contextmanager
def serving(program, folder):
    """Yields the address of a daemon that runs in the folder."""
    with subprocess.Popen([program, "serve", "--port", "0"], cwd=folder, stdout=subprocess.PIPE, text=True) as daemon:
        try:
            yield daemon.stdout.readline().split()[2]
        finally:
            daemon.terminate()
    assert daemon.returncode == 0


def fetch(url, body=None, token=None):
    request = Request(url, body, {"Authorization": f"Bearer {token}"} if token else {})
    with build_opener(ProxyHandler({})).open(request, timeout=150) as response:
        return response.read()


def solve_capacitor(server, token=None):
    """Returns the job's id."""
    capacitor = fetch(f"{server}/v1/examples/capacitor", token=token)
    job = json.loads(fetch(f"{server}/v1/jobs?wait=120", capacitor, token))
    assert job["status"] == "succeeded"
    assert job["result"]["probes"]["gap"]["u"][-1] == pytest.approx(-0.662646, abs=1e-5)
    assert b"UnstructuredGrid" in fetch(f"{server}/v1/jobs/{job['id']}/field-0.vtu", token=token)
    return job["id"]


def assert_serves_page(server):
    script = re.search(r'<script [^>]*src="([^"]+)"', fetch(f"{server}/").decode())
    assert len(fetch(f"{server}/{script[1]}")) > 100_000
