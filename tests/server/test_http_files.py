"""Downloads, the page and the descriptions."""

import gzip
import io
import json
import re
import socket
import zipfile

import jsonschema
import pytest
from checkout import ROOT
from harness import multipart, small_job, sweep_of


@pytest.fixture(scope="module")
def job(daemon):
    return daemon.solve(small_job(mesh={"kind": "grid", "size": 1 / 64}))


def test_the_files_are_those_of_a_run(daemon, job, fembem, tmp_path):
    fembem("run", "-", "-o", "out", stdin=daemon.get(f"/v1/jobs/{job['id']}/job.json").body.decode())
    assert {file["name"] for file in job["files"]} == {path.name for path in (tmp_path / "out").iterdir()}
    for file in job["files"]:
        answer = daemon.get(f"/v1/jobs/{job['id']}/{file['name']}")
        assert (len(answer.body), answer.headers["Content-Type"]) == (file["bytes"], file["type"])
    assert daemon.get(f"/v1/jobs/{job['id']}/mesh.json").body == (tmp_path / "out" / "mesh.json").read_bytes()
    assert daemon.get(f"/v1/jobs/{job['id']}/result.json").json == job["result"]


def answer_and_next(daemon, method, path, headers):
    """An answer's head, and the bytes after it on a connection that then asks again."""
    with socket.create_connection(("127.0.0.1", daemon.port)) as connection:
        connection.sendall(f"{method} {path} HTTP/1.1\r\n{headers}\r\n\r\nGET /healthz HTTP/1.0\r\n\r\n".encode())
        return connection.makefile("rb").read().split(b"\r\n\r\n", 1)


@pytest.mark.parametrize("path", ["/v1/jobs/ID/field-0.json", "/v1/openapi.json"])
def test_head_tags_and_gzip(daemon, job, path):
    path = path.replace("ID", job["id"])
    plain, head = daemon.get(path), daemon.request("HEAD", path)
    assert (head.body, head.headers["Content-Length"]) == (b"", str(len(plain.body)))
    packed = daemon.get(path, {"Accept-Encoding": "br, gzip;q=0.5"})
    assert (packed.headers["Content-Encoding"], packed.headers["Vary"]) == ("gzip", "Accept-Encoding")
    assert gzip.decompress(packed.body) == plain.body
    assert packed.headers["ETag"] != plain.headers["ETag"]
    assert daemon.get(path, {"Accept-Encoding": "gzip;q=0, *"}).body == plain.body
    assert daemon.get(path, {"If-None-Match": '"other"'}).status == 200

    for coding, first in [("identity", plain), ("gzip", packed)]:
        for method, tag, status in [("GET", first.headers["ETag"], b"304"), ("HEAD", '"other"', b"200")]:
            head, rest = answer_and_next(
                daemon, method, path, f'Accept-Encoding: {coding}\r\nIf-None-Match: "x", W/{tag}'
            )
            assert (head.split()[1], rest[:8] in (b"", b"HTTP/1.1")) == (status, True)


def test_head_of_the_events_has_no_body(daemon, job):
    assert answer_and_next(daemon, "HEAD", f"/v1/jobs/{job['id']}/events", "Accept: */*")[1] == b""


def test_a_document_with_its_result_is_compressed_too(daemon, job):
    packed = daemon.get(f"/v1/jobs/{job['id']}?wait=1", {"Accept-Encoding": "gzip"})
    assert json.loads(gzip.decompress(packed.body)) == job


@pytest.mark.parametrize("name", ["nothing.csv", "../../jobs.db", "..%2F..%2Fjobs.db", "/etc/passwd", ".", "x" * 5000])
def test_only_a_jobs_own_files_are_served(daemon, job, name):
    assert daemon.get(f"/v1/jobs/{job['id']}/{name}").status == 404


def test_the_archive_holds_the_files_the_job_and_its_input(daemon):
    text = json.dumps(sweep_of(small_job(), right=[1, 2])).encode()
    body, headers = multipart([("job", None, text), ("f", "../../größe.csv", b"0,1\n")])
    job = daemon.solve(body, "?set=/mesh/size=0.5", headers)
    answer = daemon.get(f"/v1/jobs/{job['id']}/results.zip")
    archive = zipfile.ZipFile(io.BytesIO(answer.body))
    expected = {file["name"]: daemon.get(f"/v1/jobs/{job['id']}/{file['name']}").body for file in job["files"]}
    expected |= {"job.json": text, "input/größe.csv": b"0,1\n", "settings.txt": b"/mesh/size=0.5\n"}
    assert {name: archive.read(name) for name in archive.namelist()} == expected
    assert "point-1/result.json" in expected
    assert daemon.get(f"/v1/jobs/{job['id']}/results.zip").body == answer.body


def test_the_examples_are_the_projects(daemon):
    listed = daemon.get("/v1/examples").json["examples"]
    assert {example["name"] for example in listed} == {path.stem for path in (ROOT / "examples").glob("*.json")}
    assert all(example["description"] for example in listed)
    assert daemon.get("/v1/examples/coax").body == (ROOT / "examples" / "coax.json").read_bytes()
    assert "coax" in daemon.get("/v1/examples/coaks").json["detail"]


def test_the_page_and_all_that_it_links_to_load(daemon):
    page = daemon.get("/")
    assert page.headers["Content-Type"].startswith("text/html")
    assert "default-src 'none'" in page.headers["Content-Security-Policy"]
    assert "unsafe" not in page.headers["Content-Security-Policy"]
    links = re.findall(r'(?:src|href)="([^"#]+)"', page.body.decode())
    assert links and all(daemon.get("/" + link).status == 200 for link in links)


def test_metrics_count_jobs_and_requests(serve):
    daemon = serve()
    daemon.solve(small_job())
    daemon.get("/nowhere")
    metrics = daemon.metrics()
    assert metrics['fembem_jobs{status="succeeded"}'] == 1
    assert metrics['fembem_jobs{status="queued"}'] == metrics['fembem_jobs{status="running"}'] == 0
    assert metrics['fembem_http_requests_total{code="404"}'] == 1
    assert metrics['fembem_http_request_duration_seconds_bucket{le="+Inf"}'] == 2


def test_openapi_describes_the_real_routes(daemon):
    """Every operation is called, and its answer is held to its schema. test_routes.c checks that none is missing."""
    description = daemon.get("/v1/openapi.json").json
    base = "file:///v1/"
    store = {f"{base}schemas/{name}.schema.json": daemon.get(f"/v1/schemas/{name}").json for name in ("job", "result")}
    resolver = jsonschema.RefResolver(base + "openapi.json", description, store)
    names = {"examples": "coax", "schemas": "job.schema.json", "assets": "index.html"}

    for template, item in description["paths"].items():
        methods = [method.upper() for method in item if method != "parameters"]
        for method in methods:
            path = template.format(id=daemon.solve(small_job())["id"], file="series.csv", name="{name}")
            path = path.format(name=names.get(path.split("/")[-2]))
            operation = item[method.lower()]
            waits = {"$ref": "#/components/parameters/wait"} in operation.get("parameters", [])
            answer = daemon.request(
                method, path + "?wait=60" * waits, small_job() if "requestBody" in operation else None
            )
            assert answer.status < 300 or (answer.status, operation["operationId"]) == (409, "cancelJob")
            content = operation["responses"][str(answer.status)].get("content", {})
            media = content.get("*/*", content.get(answer.headers.get_content_type()))
            assert (media is None) == (answer.status == 204), (method, path)
            if media and "schema" in media:
                jsonschema.Draft202012Validator(media["schema"], resolver=resolver).validate(answer.json)
        refused = daemon.request("PUT", path)
        assert refused.status == 405
        assert set(refused.headers["Allow"].split(", ")) == {*methods, *["HEAD"] * ("GET" in methods)}
