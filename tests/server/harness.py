"""A real daemon in a scratch folder, and a plain HTTP client for it. The soak and the benchmark use them too."""

from __future__ import annotations

import http.client
import json
import os
import signal
import subprocess
from dataclasses import dataclass
from email.message import Message
from pathlib import Path
from typing import Any

from checkout import PROGRAM
from processes import eventually

ENDED = ("succeeded", "failed", "cancelled")


def small_job(name: str = "small", right: float = 1, **more: Any) -> dict:
    """A square held at 0 and at `right` on two sides, with insulated others: u = right · x, to rounding."""
    return {
        "name": name,
        "parameters": {"right": right},
        "shapes": [
            {"name": "plate", "rectangle": {"from": [0, 0], "to": [1, 1]}},
            {"name": "west", "line": [[0, 0], [0, 1]]},
            {"name": "east", "line": [[1, 0], [1, 1]]},
        ],
        "mesh": {"kind": "grid", "size": 0.125},
        "exterior": False,
        "boundaries": {"west": {"value": 0}, "east": {"value": "right"}},
        "output": {"probes": {"quarter": [0.25, 0.5]}},
        **more,
    }


def probed(result: dict) -> float:
    """The `right` of a small job, from its result."""
    return round(4 * result["probes"]["quarter"]["u"][-1], 9)


def long_job(name: str = "long", steps: int | str = 400_000, **more: Any) -> dict:
    """With all its steps it runs for minutes, in little memory."""
    slow = {"mesh": {"kind": "grid", "size": 1 / 128}, "time": {"end": 1, "steps": steps}}
    return small_job(name, **{**slow, "method": {"stepping": "direct"}, **more})


def sweep_of(job: dict, **axes: list) -> dict:
    parameters = {**{name: values[0] for name, values in axes.items()}, **job["parameters"]}
    return {**job, "parameters": parameters, "study": {"sweep": axes}}


def multipart(parts: list[tuple[str, str | None, bytes]]) -> tuple[bytes, dict]:
    """The body and headers for (name, file name, bytes) parts."""
    body = b""
    for name, filename, content in parts:
        named = "" if filename is None else f'; filename="{filename}"'
        body += f'--cut\r\nContent-Disposition: form-data; name="{name}"{named}\r\n\r\n'.encode() + content + b"\r\n"
    return body + b"--cut--\r\n", {"Content-Type": "multipart/form-data; boundary=cut"}


@dataclass
class Answer:
    status: int
    headers: Message
    body: bytes

    @property
    def json(self) -> Any:
        return json.loads(self.body)


class Client:
    def __init__(self, port: int, prefix: str = "", headers: dict | None = None) -> None:
        self.port, self.prefix, self.headers = port, prefix, headers or {}

    @property
    def url(self) -> str:
        return f"http://127.0.0.1:{self.port}{self.prefix}"

    def open(self, method: str, path: str, body: Any = None, headers: dict | None = None) -> http.client.HTTPConnection:
        """Sends a request and leaves its answer unread."""
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)
        content = json.dumps(body).encode() if isinstance(body, dict) else body
        connection.request(method, self.prefix + path, content, {**self.headers, **(headers or {})})
        return connection

    def request(self, method: str, path: str, body: Any = None, headers: dict | None = None) -> Answer:
        connection = self.open(method, path, body, headers)
        try:
            response = connection.getresponse()
            return Answer(response.status, response.headers, response.read())
        finally:
            connection.close()

    def get(self, path: str, headers: dict | None = None) -> Answer:
        return self.request("GET", path, None, headers)

    def post(self, path: str, body: Any = None, headers: dict | None = None) -> Answer:
        return self.request("POST", path, body, headers)

    def submit(self, job: Any, query: str = "", headers: dict | None = None) -> str:
        answer = self.post("/v1/jobs" + query, job, headers)
        assert answer.status == 202, answer.body
        return answer.json["id"]

    def job(self, job_id: str) -> dict:
        answer = self.get(f"/v1/jobs/{job_id}")
        assert answer.status == 200, answer.body
        return answer.json

    def wait(self, job_id: str) -> dict:
        answer = self.get(f"/v1/jobs/{job_id}?wait=100")
        assert answer.status == 200, answer.body
        return answer.json

    def solve(self, job: Any, query: str = "", headers: dict | None = None) -> dict:
        document = self.wait(self.submit(job, query, headers))
        assert document["status"] == "succeeded", document
        return document

    def start_running(self, job: dict) -> str:
        """Submits a job and waits until it has made some progress."""
        job_id = self.submit(job)
        eventually(lambda: self.job(job_id)["progress"] > 0)
        return job_id

    def cancel(self, job_id: str) -> Answer:
        return self.post(f"/v1/jobs/{job_id}/cancel")

    def all_jobs(self) -> list[dict]:
        jobs, cursor = [], ""
        while cursor is not None:
            page = self.get(f"/v1/jobs?limit=1000&cursor={cursor}").json
            jobs, cursor = jobs + page["jobs"], page["next"]
        return jobs

    def metrics(self) -> dict[str, float]:
        lines = self.get("/metrics").body.decode().splitlines()
        return {line.rsplit(" ", 1)[0]: float(line.rsplit(" ", 1)[1]) for line in lines if not line.startswith("#")}


def events(response: http.client.HTTPResponse) -> Any:
    """Yields the (name, data) of each server-sent event as it comes."""
    name = None
    for line in response:
        field, _, value = line.decode().rstrip("\n").partition(": ")
        if field == "event":
            name = value
        elif field == "data":
            yield name, json.loads(value)


class Daemon(Client):
    """`fembem serve` on loopback, with its data and its log in `folder`."""

    def __init__(self, folder: Path, *flags: Any, env: dict | None = None, wrapper: tuple = ()) -> None:
        super().__init__(0)
        self.folder, self.data = folder, folder / "data"
        self.command = [*wrapper, PROGRAM, "serve", "--port", "0", "--data", self.data, *flags]
        self.env = {**{k: v for k, v in os.environ.items() if not k.startswith("FEMBEM_")}, **(env or {})}
        self.start()

    def start(self, *flags: Any) -> None:
        with open(self.folder / "log", "ab") as log:
            command = [str(word) for word in (*self.command, *flags)]
            self.process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=log, env=self.env, text=True)
        self.greeting = self.process.stdout.readline()
        assert self.greeting.startswith("listening on http://"), self.log
        self.port = int(self.greeting.rsplit(":", 1)[1])

    @property
    def log(self) -> str:
        return (self.folder / "log").read_text()

    def threads(self) -> list[str]:
        return os.listdir(f"/proc/{self.process.pid}/task")

    def end(self, how: signal.Signals) -> int:
        self.process.send_signal(how)
        self.process.stdout.close()
        return self.process.wait(timeout=30)

    def kill(self) -> None:
        self.end(signal.SIGKILL)

    def stop(self) -> None:
        """A sanitizer's finding shows here too, as the exit status."""
        assert self.end(signal.SIGTERM) == 0, self.log[-6000:]
        assert "Sanitizer" not in self.log, self.log[-6000:]

    def __enter__(self) -> Daemon:
        return self

    def __exit__(self, *_: object) -> None:
        if self.process.returncode is None:
            self.stop()
