"""Container engines behind one face."""

import json
import os
import signal
import subprocess
import uuid
from pathlib import Path

from checkout import ROOT
from processes import free_port


class Engine:
    def __init__(self, *command):
        self.command = command
        self.name = f"fembem-test-{uuid.uuid4().hex[:8]}"
        self.port = free_port()

    def call(self, *arguments):
        return subprocess.check_output([*self.command, *arguments], text=True).strip()


class Docker(Engine):
    """Podman takes the same commands."""

    def build(self, base):
        self.call("build", *(["--build-arg", f"BASE={base}"] if base else []), "--tag", self.name, ROOT)

    def describe(self):
        """The image's configuration, and its bytes."""
        (image,) = json.loads(self.call("image", "inspect", self.name))
        return image["Config"], image["Size"]

    def start(self):
        options = ["--name", self.name, "--publish", f"127.0.0.1:{self.port}:8080", "--volume", f"{self.name}:/data"]
        self.call("run", "--detach", *options, self.name)

    def output(self):
        return self.call("logs", self.name)

    def execute(self, script):
        return self.call("exec", self.name, "sh", "-c", script)

    def stop(self):
        """Sends SIGTERM, and returns the exit status."""
        self.call("stop", self.name)
        status = int(self.call("wait", self.name))
        self.call("rm", self.name)
        return status

    def remove(self):
        for what in ("container", "volume", "image"):
            subprocess.run([*self.command, what, "rm", "--force", self.name], capture_output=True)


class Buildah(Engine):
    """Needs root but no daemon, and keeps all in a folder. The container shares this machine's network."""

    def __init__(self, folder):
        storage = ["--root", folder / "store", "--runroot", folder / "run", "--storage-driver", "vfs"]
        super().__init__("env", "BUILDAH_ISOLATION=chroot", "buildah", *storage)
        self.folder = folder
        self.process = None

    def make_base(self):
        subprocess.run(["sh", ROOT / "tools/bare-root.sh", self.folder / "base"], check=True)
        container = self.call("from", "scratch")
        self.call("add", "--quiet", container, self.folder / "base", "/")
        return self.call("commit", "--quiet", "--rm", container, "localhost/base")

    def build(self, base):
        options = ["--format", "docker", "--build-arg", f"BASE={base or self.make_base()}"]
        self.call("bud", *options, "--tag", self.name, ROOT)
        self.container = self.call("from", "--pull-never", self.name)
        volume = self.folder / "volume"
        subprocess.run(["cp", "--archive", f"{self.call('mount', self.container)}/data", volume], check=True)
        self.run = ["run", "--volume", f"{volume}:/data", "--env", "FEMBEM_HOST=127.0.0.1"]
        self.run += ["--env", f"FEMBEM_PORT={self.port}", self.container, "--"]

    def describe(self):
        config = json.loads(self.call("inspect", "--type", "image", self.name))["Docker"]["config"]
        size = subprocess.check_output(["du", "--summarize", "--bytes", self.call("mount", self.container)])
        return config, int(size.split()[0])

    def start(self):
        config, _ = self.describe()
        with open(self.folder / "output", "w") as output:
            command = [*self.command, *self.run, *config["Entrypoint"], *config["Cmd"]]
            self.process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=output)

    def output(self):
        return (self.folder / "output").read_text()

    def execute(self, script):
        return self.call(*self.run, "sh", "-c", script)

    def stop(self):
        # Buildah answers a SIGTERM by killing, so the signal goes to the last of its descendants.
        pid = self.process.pid
        while children := [
            c for task in Path(f"/proc/{pid}/task").glob("*/children") for c in task.read_text().split()
        ]:
            pid = int(children[0])
        os.kill(pid, signal.SIGTERM)
        return self.process.wait(30)

    def remove(self):
        if self.process and self.process.poll() is None:
            self.stop()
        self.call("rm", "--all")
        self.call("rmi", "--all", "--force")
