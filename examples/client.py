"""Solves the capacitor on a daemon, and plots its probes and its last field.

usage: python3 client.py http://127.0.0.1:8080 capacitor.png   (with FEMBEM_TOKEN set, if the daemon wants one)
"""

import json
import os
import sys
from typing import Any
from urllib.request import Request, urlopen

from matplotlib.figure import Figure


def call(url: str, body: object = None) -> Any:
    """GETs the URL, or POSTs the body to it."""
    headers = {"Authorization": f"Bearer {token}"} if (token := os.environ.get("FEMBEM_TOKEN")) else {}
    data = None if body is None else json.dumps(body).encode()
    with urlopen(Request(url, data, headers)) as response:
        return json.load(response)


def main(server: str, picture: str) -> None:
    job = call(f"{server}/v1/jobs", call(f"{server}/v1/examples/capacitor"))
    url = f"{server}/v1/jobs/{job['id']}"
    while job["status"] in ("queued", "running"):
        job = call(f"{url}?wait=30")
    if job["status"] != "succeeded":
        sys.exit(job["error"]["detail"] if job["error"] else job["status"])

    result, mesh = call(f"{url}/result.json"), call(f"{url}/mesh.json")
    field = call(f"{url}/field-{result['snapshots'][-1]['index']}.json")

    figure = Figure(figsize=(10, 4), layout="constrained")
    series, plane = figure.subplots(1, 2)
    for name, probe in result["probes"].items():
        series.plot(result["times"], probe["u"], label=name)
        print(f"{name}: u = {probe['u'][-1]:.6f}")
    series.set(xlabel="t", ylabel="u")
    series.legend()
    x, y = zip(*mesh["nodes"])
    figure.colorbar(plane.tricontourf(x, y, mesh["triangles"], field["u"], levels=20, cmap="RdBu_r"))
    plane.set(aspect="equal", title=f"u at t = {field['time']}")
    figure.savefig(picture)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(sys.argv[1].rstrip("/"), sys.argv[2])
