"""A real Slurm in a scratch folder, with daemons of its own."""

import contextlib
import os
import pwd
import shlex
import shutil
import socket
import subprocess
import tempfile
import time
from pathlib import Path

import pytest
from commands import MCSOPT

from mcsopt.writing.slurm import save_slurm

SEARCH_PATH = os.pathsep.join([os.environ.get("PATH", ""), "/usr/sbin"])
PROGRAMS = ("munged", "slurmctld", "slurmd", "sbatch")
ACCOUNTING_PROGRAMS = ("slurmdbd", "mariadbd")
USER = "nobody"


class Slurm:
    """One node of 8 cores, 8 GiB and 2 GPUs in two partitions, on the loopback address."""

    def __init__(self, home):
        self.home, self.work = home, home / "work"
        kept = {
            name: v for name, v in os.environ.items() if not name.startswith(("SLURM", "SBATCH"))
        }
        self.environment = kept | {"SLURM_CONF": str(home / "slurm.conf"), "PATH": SEARCH_PATH}

    def run(self, *command, folder=None, **keywords):
        keywords |= {"capture_output": True, "text": True, "timeout": 60}
        return subprocess.run(command, env=self.environment, cwd=folder, **keywords)

    def as_user(self, line):
        """Runs a line of shell without privileges, in the folder `work`."""
        user = pwd.getpwnam(USER)
        rights = {"user": user.pw_uid, "group": user.pw_gid, "extra_groups": []}
        return self.run("sh", "-ec", line, folder=self.work, **rights)

    def shell(self, commands, folder):
        mcsopt = f'mcsopt() {{ {shlex.join(MCSOPT)} "$@"; }}'
        return self.run("sh", "-ec", f"{mcsopt}\n{commands}", folder=folder)

    def wait_until(self, condition):
        end = time.monotonic() + 60
        while not condition():
            assert time.monotonic() < end, (self.home / "log").read_text()[-3000:]
            time.sleep(0.2)

    def submit(self, result, folder, partition=None):
        """The finished script, and the job numbers in the order of submission."""
        save_slurm(result, folder / "submit.sh", partition=partition)
        ran = self.run(folder / "submit.sh", folder=folder)
        return ran, [line.split()[-1] for line in ran.stdout.splitlines() if " as " in line]

    def finish(self):
        self.wait_until(lambda: self.run("squeue", "-h").stdout == "")

    def field(self, number, code):
        return self.run("squeue", "-h", "-t", "all", "-j", number, "-o", code).stdout[:-1]

    @contextlib.contextmanager
    def daemon(self, *command):
        with (self.home / "log").open("a") as log:
            process = subprocess.Popen(command, env=self.environment, stdout=log, stderr=log)
        try:
            yield
        finally:
            process.terminate()
            process.wait()

    @contextlib.contextmanager
    def accounting(self, address, port):
        home = self.home
        with (home / "slurm.conf").open("a") as file:
            file.write(
                "AccountingStorageType=accounting_storage/slurmdbd\n"
                f"AccountingStorageHost={address}\nAccountingStoragePort={port}\n"
                f"AccountingStoragePass={home}/munge\nAccountingStorageTRES=gres/gpu\n"
            )
        settings = f"""
            AuthInfo=socket={home}/munge DbdHost=localhost DbdAddr={address} DbdPort={port}
            CommunicationParameters=NoInAddrAny PidFile={home}/accounting.pid SlurmUser=root
            StorageType=accounting_storage/mysql StorageHost=localhost StorageUser=root
        """.split()
        (home / "slurmdbd.conf").touch(0o600)
        (home / "slurmdbd.conf").write_text("\n".join(settings) + "\n")
        (home / "tables").mkdir()
        self.environment["MYSQL_UNIX_PORT"] = str(home / "database")
        database = f"""
            --no-defaults --user=root --datadir={home}/tables --socket={home}/database
            --skip-networking --skip-grant-tables --innodb-flush-method=nosync
        """.split()
        with self.daemon("mariadbd", *database):
            self.wait_until((home / "database").exists)
            with self.daemon("slurmdbd", "-D"):
                self.wait_until(lambda: self.run("sacctmgr", "list", "cluster").returncode == 0)
                yield

    def configure(self, address, ports, more):
        home, host = self.home, socket.gethostname().split(".")[0]
        home.chmod(0o755)
        self.work.mkdir()
        shutil.chown(self.work, USER)
        (home / "key").touch(0o600)
        (home / "key").write_bytes(os.urandom(64))
        (home / "gpu0").touch()
        (home / "gpu1").touch()
        (home / "gres.conf").write_text(f"Name=gpu File={home}/gpu[0-1]\n")
        settings = f"""
            ClusterName=test SlurmUser=root AuthInfo=socket={home}/munge
            SlurmctldHost={host}({address}) SlurmctldPort={ports[0]} SlurmdPort={ports[1]}
            CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
            StateSaveLocation={home}/state SlurmctldPidFile={home}/controller.pid
            SlurmdSpoolDir={home}/spool SlurmdPidFile={home}/node.pid
            ProctrackType=proctrack/pgid TaskPlugin=task/none SlurmdParameters=config_overrides
            SelectType=select/cons_tres SelectTypeParameters=CR_CPU_Memory DefMemPerCPU=10
            GresTypes=gpu SchedulerParameters=batch_sched_delay=0,bf_interval=1,sched_interval=1
            {more}
        """.split()
        settings += [
            f"NodeName={host} NodeAddr={address} CPUs=8 RealMemory=8192 Gres=gpu:2",
            "PartitionName=left Nodes=ALL Default=YES",
            "PartitionName=right Nodes=ALL",
        ]
        (home / "slurm.conf").write_text("\n".join(settings) + "\n")


def free_ports(address, count):
    with contextlib.ExitStack() as held:
        servers = [held.enter_context(socket.create_server((address, 0))) for _ in range(count)]
        return [server.getsockname()[1] for server in servers]


@contextlib.contextmanager
def running_slurm(accounting=False, settings=""):
    """Skips the test where Slurm cannot start. `sacct` needs `accounting`."""
    programs = PROGRAMS + ACCOUNTING_PROGRAMS * accounting
    if missing := [name for name in programs if not shutil.which(name, path=SEARCH_PATH)]:
        pytest.skip(f"Slurm is not installed: there is no {', '.join(missing)}")
    if os.geteuid() != 0:
        pytest.skip("starting Slurm takes root")
    # Slurm listens either on every address or on that of the host's name.
    address = socket.gethostbyname(socket.gethostname())
    if not address.startswith("127."):
        pytest.skip("Slurm would listen beyond the loopback: map the host's name to 127.0.0.1")
    # A socket's path must be short, and pytest's folders are not.
    with tempfile.TemporaryDirectory() as home, contextlib.ExitStack() as daemons:
        cluster, ports = Slurm(Path(home)), free_ports(address, 3)
        cluster.configure(address, ports, settings)
        files = {"socket": "munge", "key-file": "key", "pid-file": "pid", "seed-file": "seed"}
        munge = [f"--{option}={home}/{name}" for option, name in files.items()]
        daemons.enter_context(cluster.daemon("munged", "--foreground", "--force", *munge))
        cluster.wait_until((cluster.home / "munge").exists)
        if accounting:
            daemons.enter_context(cluster.accounting(address, ports[2]))
        daemons.enter_context(cluster.daemon("slurmctld", "-D"))
        daemons.enter_context(cluster.daemon("slurmd", "-D"))
        cluster.wait_until(lambda: "idle" in cluster.run("sinfo", "-h", "-o", "%T").stdout)
        yield cluster
        cluster.run("scancel", "--me")
        cluster.run("scancel", "--user", USER)
        cluster.finish()
