"""The daemon under a sub-path of a real nginx, set up as the manual says."""

import io
import json
import os
import re
import shutil
import socket
import subprocess
import zipfile

import pytest
from checkout import ROOT
from harness import Client, events, long_job, probed, small_job
from processes import eventually, free_port


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@pytest.fixture(params=["8080/;", "8080;"], ids=["path taken off", "path passed on"])
def proxy(request, serve, tmp_path):
    port = free_port()
    daemon = serve("--public-url", f"http://lab.example:{port}/fembem", env={"FEMBEM_TOKEN": "secret"})
    manual = (ROOT / "docs" / "operations.md").read_text()
    location = re.search(r"location /fembem/ \{.*?\}", manual, re.DOTALL)[0]
    location = location.replace("8080/;", request.param).replace("8080", str(daemon.port))
    folders = "".join(f"{kind}_temp_path {kind};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
    (tmp_path / "nginx.conf").write_text(
        "daemon off; master_process off; pid nginx.pid; events {}"
        f"http {{ access_log off; {folders} server {{ listen 127.0.0.1:{port}; {location} }} }}"
    )
    program = shutil.which("nginx", path=os.environ["PATH"] + ":/usr/sbin")
    assert program, "this test needs nginx"
    with subprocess.Popen([program, "-p", tmp_path, "-c", "nginx.conf", "-e", "stderr"]) as nginx:
        try:
            eventually(lambda: is_listening(port))
            host = f"lab.example:{port}"
            yield Client(port, "/fembem", {"Host": host, "Origin": "http://" + host, "Authorization": "Bearer secret"})
        finally:
            nginx.terminate()


def test_everything_works_under_a_sub_path(proxy, fembem, tmp_path):
    answer = proxy.post("/v1/jobs?wait=60", json.dumps(small_job(right=3)).encode() + b" " * 2_000_000)
    job = answer.json["id"]
    assert probed(answer.json["result"]) == 3
    assert answer.headers["Location"] == f"http://lab.example:{proxy.port}/fembem/v1/jobs/{job}"
    assert zipfile.ZipFile(io.BytesIO(proxy.get(f"/v1/jobs/{job}/results.zip").body)).testzip() is None
    assert proxy.get("/").status == 200
    assert proxy.get("/v1/jobs", {"Origin": "http://evil.example"}).status == 403

    running = proxy.submit(long_job())
    stream = events(proxy.open("GET", f"/v1/jobs/{running}/events").getresponse())
    assert [next(stream)[0] for _ in range(2)] == ["progress"] * 2  # they come while the job still runs
    proxy.cancel(running)
    assert list(stream)[-1][0] == "end"

    (tmp_path / "token").write_text("secret")
    done = fembem(
        "submit", "-", "--server", proxy.url, "--token-file", "token", "-o", "out", stdin=json.dumps(small_job())
    )
    assert done.returncode == 0, done.stderr
    assert (tmp_path / "out" / "field-0.vtu").exists()
