"""Tokens, foreign pages, limits, slow clients and the log."""

import json
import re
import select
import socket

import pytest
from harness import long_job, small_job
from processes import eventually


def bearer(token):
    return {"Authorization": "Bearer " + token}


def test_only_a_whole_token_gets_in_and_none_is_logged(serve, tmp_path):
    (tmp_path / "tokens").write_text("# the lab\nfirst-secret\r\n\n  second-secret  \n")
    daemon = serve("--token-file", tmp_path / "tokens")
    for token in ("first-secret", "second-secret"):
        assert daemon.get("/v1/jobs", bearer(token)).status == 200
    for token in ("", "first", "first-secretfirst-secret", "first-secret second-secret", "#", "lab"):
        assert daemon.get("/v1/jobs", bearer(token)).status == 401
    refused = daemon.post("/v1/jobs?token=first-secret", small_job())
    assert (refused.status, refused.headers["WWW-Authenticate"]) == (401, "Bearer")

    for template, item in daemon.get("/v1/openapi.json").json["paths"].items():
        for method in set(item) - {"parameters"}:
            status = daemon.request(method.upper(), re.sub("{.*?}", "x", template)).status
            assert (status != 401) == (item[method].get("security") == []), (method, template)
    daemon.stop()
    assert "secret" not in daemon.log


def test_flags_and_the_token_come_from_the_environment_too(serve):
    daemon = serve(env={"FEMBEM_TOKEN": "secret", "FEMBEM_WORKERS": "3", "FEMBEM_MAKE_TOKEN": "true"})
    assert daemon.get("/metrics").status == 401
    daemon.headers = bearer("secret")
    assert daemon.metrics()["fembem_workers"] == 3
    assert not (daemon.data / "token").exists()


def test_a_made_token_is_private_and_kept(serve):
    daemon = serve("--make-token")
    link, token = daemon.process.stdout.readline().strip().split("#token=")
    assert (link, len(token)) == (f"open {daemon.url}/", 48)
    assert (daemon.data / "token").stat().st_mode & 0o077 == 0
    daemon.stop()
    daemon.start()
    assert (daemon.get("/v1/jobs").status, daemon.get("/v1/jobs", bearer(token)).status) == (401, 200)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--host", "0.0.0.0"], "--allow-anonymous"),
        (["--token-file", "/dev/null"], "no token"),
        (["--token-file", "missing"], "missing"),
        (["--public-url", "lab.example/fembem"], "--public-url"),
        (["--executor", "cloud"], "--executor"),
    ],
)
def test_an_unsafe_or_senseless_start_is_refused(fembem, tmp_path, flags, words):
    done = fembem("serve", "--port", 0, *flags)
    assert (done.returncode, done.stdout) == (2, "")
    assert words in done.stderr
    assert not any(tmp_path.iterdir())


def test_a_foreign_page_cannot_drive_the_daemon(daemon):
    for host in ("localhost", "localhost:9000", "127.0.0.1:1", "[::1]:80"):
        assert daemon.get("/v1/jobs", {"Host": host, "Origin": "http://" + host}).status == 200
    for host in ("evil.example", "localhost.evil.example", "127.0.0.1.evil.example", "localhost:80@evil.example"):
        assert daemon.get("/v1/jobs", {"Host": host}).json["code"] == "foreign-host"
    for origin in ("http://evil.example", "null", "http://127.0.0.1:1", daemon.url + ".evil.example"):
        assert daemon.post("/v1/jobs", small_job(), {"Origin": origin}).json["code"] == "foreign-origin"
    assert daemon.all_jobs() == []


def test_the_public_url_sets_host_origin_and_links(serve):
    daemon = serve("--public-url", "https://lab.example:443/fem/bem/")
    daemon.headers = {"Host": "lab.example", "Origin": "https://lab.example"}
    for prefix in ("", "/fem/bem"):
        answer = daemon.post(prefix + "/v1/jobs", small_job())
        assert answer.headers["Location"] == "https://lab.example/fem/bem/v1/jobs/" + answer.json["id"]
    assert daemon.get("/fem/bem").headers["Location"] == "https://lab.example/fem/bem/"
    assert daemon.get("/", {"Host": "other.example"}).status == 403


def test_limits_name_their_flags(serve):
    daemon = serve("--max-body", "10k", "--max-steps", 10)
    large = b" " * 3_000_000
    for body in (large, iter([large])):  # with a length, and chunked
        answer = daemon.post("/v1/jobs", body)
        assert (answer.status, answer.json["code"]) == (413, "limit")
        assert "--max-body" in answer.json["detail"]
    announced = daemon.post("/v1/jobs", None, {"Content-Length": "3000000", "Expect": "100-continue"})
    assert announced.status == 413
    assert "--max-steps" in daemon.post("/v1/jobs", long_job()).json["detail"]


def test_a_full_queue_says_when_to_come_back(serve):
    daemon = serve("--max-queue", 1, "--workers", 1)
    daemon.start_running(long_job())
    queued = daemon.submit(small_job(), "", {"Idempotency-Key": "k"})
    refused = daemon.post("/v1/jobs", small_job())
    assert (refused.status, refused.json["code"]) == (429, "queue-full")
    assert int(refused.headers["Retry-After"]) > 0
    assert daemon.submit(small_job(), "", {"Idempotency-Key": "k"}) == queued
    daemon.cancel(queued)
    daemon.submit(small_job())


def test_a_job_is_failed_at_the_time_limit(serve):
    daemon = serve("--max-time", 0.2)
    assert daemon.wait(daemon.submit(long_job()))["error"]["code"] == "time-limit"


@pytest.mark.parametrize(
    "start", [b"GET /healthz HTTP/1.1\r\nX-Slow: ", b"POST /v1/jobs HTTP/1.1\r\nContent-Length: 9999\r\n\r\n"]
)
def test_a_client_that_trickles_is_cut_off_but_one_that_waits_is_not(serve, start):
    daemon = serve("--client-timeout", 1, "--workers", 1)
    job = daemon.submit(long_job())
    waiting = daemon.open("GET", f"/v1/jobs/{job}?wait=100")
    with socket.create_connection(("127.0.0.1", daemon.port)) as slow:
        slow.sendall(start)
        for _ in range(200):
            if select.select([slow], [], [], 0.1)[0]:
                break
            slow.sendall(b"x")
        else:
            pytest.fail("still connected")
    daemon.cancel(job)
    assert json.load(waiting.getresponse())["status"] == "cancelled"


def test_the_log_has_one_line_for_each_request_and_job_whatever_they_are_named(serve):
    daemon = serve()
    name = "a\nforged \x1b[2J\r line ü" + "é" * 1000
    job = daemon.post("/v1/jobs?wait=60", small_job(name)).json
    assert name.startswith(job["name"]) and len(job["name"]) > 400
    daemon.get("/x%0Aforged%1B")
    eventually(lambda: " 404 " in daemon.log and " succeeded " in daemon.log)
    lines = daemon.log.splitlines()
    assert sorted(line.split()[1] for line in lines) == ["job", "request", "request"]
    assert all(line.isprintable() for line in lines)
