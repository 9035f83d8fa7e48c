"""A real Slurm of one node, run from a scratch folder on loopback."""

from __future__ import annotations

import getpass
import os
import subprocess
from pathlib import Path

from processes import eventually, free_port

CONFIGURATION = """
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
SlurmUser={user}
SlurmdUser={user}
AuthInfo=socket={folder}/munge.sock
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
MessageTimeout=2
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
SlurmdParameters=config_overrides
MailProg=/bin/true
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=4000
PartitionName=main Nodes=localhost Default=YES
PartitionName=brief Nodes=localhost MaxTime=1
"""


class Cluster:
    """`folder` must be one that all may enter, for munge's sake."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.env = {"SLURM_CONF": str(folder / "slurm.conf"), "PATH": os.environ["PATH"] + ":/usr/sbin"}
        self.processes: dict[str, subprocess.Popen] = {}

    def run(self, *command: str) -> str:
        return subprocess.run(command, env=self.env, capture_output=True, text=True, check=True).stdout

    def start(self, *command: str) -> None:
        with open(self.folder / f"{command[0]}.log", "ab") as log:
            self.processes[command[0]] = subprocess.Popen(command, env=self.env, stdout=log, stderr=log)

    def stop(self, name: str) -> None:
        process = self.processes.pop(name)
        process.terminate()
        process.wait()

    def start_all(self) -> None:
        folder = self.folder
        ports = [free_port(), free_port()]
        (folder / "slurm.conf").write_text(CONFIGURATION.format(folder=folder, ports=ports, user=getpass.getuser()))
        (folder / "state").mkdir()
        (folder / "spool").mkdir()
        self.run("mungekey", "--create", f"--keyfile={folder}/munge.key")
        files = {"key-file": "munge.key", "socket": "munge.sock", "pid-file": "munged.pid", "seed-file": "seed"}
        self.start("munged", "--foreground", *(f"--{flag}={folder}/{name}" for flag, name in files.items()))
        eventually((folder / "munge.sock").exists)
        self.start("slurmctld", "-D")
        self.start("slurmd", "-D", "-N", "localhost")
        eventually(self.is_idle)

    def stop_all(self) -> None:
        try:
            if "slurmd" in self.processes and "slurmctld" in self.processes:
                self.cancel_all()
        finally:
            for name in reversed(list(self.processes)):
                self.stop(name)

    def is_idle(self) -> bool:
        try:
            return self.run("sinfo", "--noheader", "--format=%t").split() == ["idle"]
        except subprocess.CalledProcessError:
            return False

    def cancel_all(self) -> None:
        self.run("scancel", "--me")
        eventually(lambda: not self.run("squeue", "--noheader"))

    def tasks(self, job_id: str, field: str = "%T") -> list[str]:
        """One of squeue's fields for each task that Slurm has ever had of a job."""
        lines = self.run("squeue", "--noheader", "--array", "--states=all", f"--format=%j {field}").splitlines()
        return [line.split(" ", 1)[1] for line in lines if job_id in line.split()[0]]
