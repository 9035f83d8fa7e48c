"""Submitting, waiting, listing, cancelling and deleting."""

import json
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest
from harness import events, long_job, multipart, probed, small_job
from processes import eventually


def test_a_job_is_accepted_and_solved(daemon):
    answer = daemon.post("/v1/jobs", small_job("first", 3))
    assert answer.status == 202
    assert answer.headers["Location"] == "/v1/jobs/" + answer.json["id"]
    done = daemon.wait(answer.json["id"])
    assert (done["name"], done["status"], done["progress"], done["error"]) == ("first", "succeeded", 1, None)
    assert done["created"] <= done["started"] <= done["finished"]
    assert probed(done["result"]) == 3
    assert "result" not in daemon.job(done["id"])


@pytest.mark.parametrize("how", [["-d", "@job.json"], ["--data-binary", "@job.json"], ["-F", "job=@job.json"]])
def test_curl_gets_the_answer_in_one_call(daemon, tmp_path, how):
    (tmp_path / "job.json").write_text(json.dumps(small_job("1+1 & 100%", 2), indent=2))
    url = daemon.url + "/v1/jobs?wait=60"
    document = json.loads(subprocess.check_output(["curl", "-sS", "--noproxy", "*", *how, url], cwd=tmp_path))
    assert (document["name"], probed(document["result"])) == ("1+1 & 100%", 2)


def test_settings_in_the_query_change_the_job(daemon):
    result = daemon.solve(small_job(), "?set=right=7&set=/mesh/size=0.25")["result"]
    assert (probed(result), result["mesh"]["nodes"]) == (7, 25)


@pytest.mark.parametrize(("value", "meant"), [("2.5e+02", 250), ("2+*+3", 6), ("1%2B2", 3)])
def test_a_plus_in_a_setting_is_a_space_except_in_a_number(daemon, value, meant):
    assert probed(daemon.solve(small_job(), "?set=right=" + value)["result"]) == meant


@pytest.mark.parametrize("sent_as", ["wave.csv", "data/wave.csv", "../data/wave.csv"])
def test_files_come_with_the_job(daemon, sent_as):
    job = small_job(boundaries={"west": {"value": 0}, "east": {"value": {"file": "data/wave.csv"}}})
    body, headers = multipart([("job", None, json.dumps(job).encode()), ("f", sent_as, b"0,5\n1,6\n")])
    assert probed(daemon.solve(body, "", headers)["result"]) == 5


def test_a_path_in_a_job_is_never_opened(daemon, tmp_path):
    (tmp_path / "wave.csv").write_text("0,5\n1,6\n")
    job = small_job(boundaries={"west": {"value": 0}, "east": {"value": {"file": str(tmp_path / "wave.csv")}}})
    answer = daemon.post("/v1/jobs", job)
    assert (answer.status, answer.json["errors"][0]["pointer"]) == (422, "/boundaries/east/value/file")


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        ([("mesh", "a.msh", b"x")], 'no part is named "job"'),
        ([("job", None, b"{}"), ("job", None, b"{}")], "two parts"),
        ([("job", None, b"{}"), ("a", "x.csv", b"1"), ("b", "../x.csv", b"2")], "two files"),
        ([("job", None, b"{}"), ("a", "..", b"1")], "cannot be the name"),
    ],
)
def test_bad_multipart_is_explained(daemon, parts, words):
    answer = daemon.post("/v1/jobs", *multipart(parts))
    assert answer.status == 400
    assert words in answer.json["detail"]


def test_multipart_that_is_cut_short_is_refused(daemon):
    body, headers = multipart([("job", None, json.dumps(small_job()).encode()), ("f", "wave.csv", b"0,5\n" * 100)])
    assert daemon.post("/v1/jobs", body[:-50], headers).status == 400


@pytest.mark.parametrize("route", ["/v1/jobs", "/v1/check"])
def test_faults_are_problem_documents(daemon, route):
    broken = daemon.post(route, b'{\n "name": }')
    assert (broken.status, broken.json["code"], broken.json["line"]) == (400, "invalid-json", 2)
    assert broken.headers["Content-Type"] == "application/problem+json"
    wrong = daemon.post(route, small_job(time={"end": 1, "steps": -1}, regoins={}))
    assert wrong.status == 422
    assert {error["pointer"] for error in wrong.json["errors"]} == {"/time/steps", "/regoins"}
    assert daemon.post(route, b"").status == 400


def test_faults_that_need_a_mesh_are_refused_at_once_if_that_is_small(daemon):
    insulated = small_job(boundaries={})
    refused = daemon.post("/v1/jobs", insulated)
    assert (refused.status, refused.json["code"]) == (422, "not-unique")
    assert daemon.wait(daemon.submit(insulated, "?set=/mesh/size=0.005"))["error"]["code"] == "not-unique"


def test_check_is_that_of_the_command_line(daemon, fembem):
    printed = json.loads(fembem("check", "-", "--json", stdin=json.dumps(small_job())).stdout)
    assert daemon.post("/v1/check", small_job()).json == printed


@pytest.mark.parametrize("query", ["wait=soon", "wait=-1", "wait=nan", "wait", "preview=maybe", "sett=right=2"])
def test_a_bad_query_makes_no_job(daemon, query):
    before = len(daemon.all_jobs())
    assert daemon.post("/v1/jobs?" + query, small_job()).status == 400
    assert len(daemon.all_jobs()) == before


def test_a_failed_job_has_its_problem_and_no_files(daemon):
    answer = daemon.post("/v1/jobs?wait=60", small_job(regions={"plate": {"source": "sqrt(x - 2)"}}))
    job = answer.json
    assert (answer.status, job["status"], job["error"]["code"], job["files"]) == (200, "failed", "not-finite", [])
    assert daemon.get(f"/v1/jobs/{job['id']}/result.json").status == 409
    assert list(events(daemon.open("GET", f"/v1/jobs/{job['id']}/events").getresponse()))[0][1]["error"] == job["error"]


def test_one_key_makes_one_job(daemon):
    key = {"Idempotency-Key": "once"}
    with ThreadPoolExecutor(8) as clients:
        assert len(set(clients.map(lambda _: daemon.submit(small_job(), "", key), range(8)))) == 1
    for query, job in [("", small_job(right=2)), ("?set=right=2", small_job())]:
        other = daemon.post("/v1/jobs" + query, job, key)
        assert (other.status, other.json["code"]) == (422, "idempotency-key-reused")


def test_a_key_covers_the_files_in_any_order(daemon):
    job, a, b = ("job", None, json.dumps(small_job()).encode()), ("a", "a", b"1"), ("b", "b", b"")

    def post(*parts):
        body, headers = multipart(list(parts))
        return daemon.post("/v1/jobs", body, {**headers, "Idempotency-Key": "files"})

    assert post(job, a, b).json["id"] == post(b, a, job).json["id"]
    assert post(job, a).status == post(job, a, ("b", "b", b"2")).status == 422


def test_pages_hold_each_job_once_while_others_come_and_go(serve):
    daemon = serve()
    ids = [daemon.solve(small_job(str(k)))["id"] for k in range(5)]
    first = daemon.get("/v1/jobs?limit=2").json
    daemon.request("DELETE", f"/v1/jobs/{ids[3]}")
    daemon.submit(small_job())
    rest = daemon.get(f"/v1/jobs?limit=3&status=succeeded&cursor={first['next']}").json
    assert [job["id"] for job in first["jobs"] + rest["jobs"]] == ids[::-1]
    assert rest["next"] is None
    assert daemon.get("/v1/jobs?status=failed").json == {"jobs": [], "next": None}
    for query in ["status=done", "limit=0", "limit=1001", "limit=x", "cursor=x"]:
        assert daemon.get("/v1/jobs?" + query).status == 400


def test_cancelling_ends_waits_and_frees_the_worker(serve):
    daemon = serve("--workers", 1)
    running, queued = daemon.start_running(long_job()), daemon.submit(long_job())
    assert daemon.get(f"/v1/jobs/{running}?wait=0.05").status == 202
    waiting = daemon.open("GET", f"/v1/jobs/{running}?wait=100")
    for job in (queued, running, running):
        assert daemon.cancel(job).json["status"] == "cancelled"
    assert json.load(waiting.getresponse())["status"] == "cancelled"
    assert daemon.job(queued)["started"] is None
    done = daemon.solve(small_job())["id"]
    assert daemon.cancel(done).status == 409
    eventually(lambda: [folder.name for folder in (daemon.data / "jobs").iterdir()] == [done])


def test_deleting_leaves_nothing(serve):
    daemon = serve("--workers", 1)
    done = daemon.solve(small_job())["id"]
    running = daemon.start_running(long_job())
    waiting = daemon.open("GET", f"/v1/jobs/{running}?wait=100")
    for job in (done, running):
        assert daemon.request("DELETE", f"/v1/jobs/{job}").status == 204
        assert daemon.request("DELETE", f"/v1/jobs/{job}").status == daemon.get(f"/v1/jobs/{job}").status == 404
    assert waiting.getresponse().status == 404
    assert not (daemon.data / "jobs" / done).exists()
    eventually(lambda: not any((daemon.data / "jobs").iterdir()))


def test_events_tell_of_each_change_as_it_happens(serve):
    daemon = serve("--workers", 1)
    blocker, job = daemon.submit(long_job()), daemon.submit(long_job())
    stream = events(daemon.open("GET", f"/v1/jobs/{job}/events").getresponse())
    assert next(stream)[1]["status"] == "queued"
    daemon.cancel(blocker)
    running = [next(stream) for _ in range(3)]
    assert {(name, data["status"]) for name, data in running} == {("progress", "running")}
    assert running[0][1]["progress"] < running[1][1]["progress"] < running[2][1]["progress"]
    daemon.cancel(job)
    name, last = list(stream)[-1]
    assert (name, last["status"]) == ("end", "cancelled")


def test_waiting_clients_hold_no_thread_and_are_forgotten_when_they_leave(serve):
    daemon = serve("--workers", 1, "--threads", 1)
    job = daemon.submit(long_job())
    threads = len(daemon.threads())
    clients = [daemon.open("GET", f"/v1/jobs/{job}" + end) for end in ["?wait=100", "/events"] * 50]
    eventually(lambda: daemon.metrics()["fembem_waiting_clients"] == 100)
    assert len(daemon.threads()) == threads
    for client in clients:
        client.close()
    eventually(lambda: daemon.metrics()["fembem_waiting_clients"] == 0)


def test_a_preview_passes_the_queue_and_leaves_no_trace(serve):
    daemon = serve("--workers", 1, "--threads", 1)
    others = [daemon.submit(long_job()) for _ in range(2)]
    preview = daemon.solve(small_job(right=4), "?preview=true")
    assert preview["preview"] and probed(preview["result"]) == 4
    assert {file["name"] for file in preview["files"]} == {"result.json", "summary.txt", "mesh.json", "field-0.json"}
    assert daemon.get(f"/v1/jobs/{preview['id']}/mesh.json").status == 200
    assert [job["id"] for job in daemon.all_jobs()] == others[::-1]
    daemon.kill()
    daemon.start()
    assert daemon.get(f"/v1/jobs/{preview['id']}").status == 404
    assert not any((daemon.data / "previews").iterdir())


def test_only_the_latest_previews_are_kept(daemon):
    ids = [daemon.solve(small_job(), "?preview=true")["id"] for _ in range(66)]
    eventually(lambda: len(list((daemon.data / "previews").iterdir())) == 64)
    assert [daemon.get(f"/v1/jobs/{job}").status for job in (ids[0], ids[-1])] == [404, 200]
