import csv
import gzip
import os
import shutil
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from commands import ITEMS, JOBS, MCSOPT, run
from manual import console_commands

import mcsopt
from mcsopt.planning.executors import LocalProcesses


@pytest.fixture(autouse=True)
def _in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(JOBS, "jobs.csv")


def batch(files="jobs.csv", **options):
    """The table, and the cluster counts that were really run."""
    ran = []
    options = {"machines": 16, "method": "list", "output": "table.csv"} | options
    options.setdefault("progress", lambda done, total, row: ran.append(row["count"]))
    with ThreadPoolExecutor(1) as executor:
        return mcsopt.batch(files, executor=executor, **options), sorted(ran)


def saved():
    with open("table.csv", newline="") as file:
        return list(csv.DictReader(file))


def wait_until(condition):
    for _ in range(6000):
        if answer := condition():
            return answer
        time.sleep(0.02)
    pytest.fail("the awaited state never came")


def test_a_sweep_on_local_processes_with_failures_as_rows():
    arguments = ("jobs.csv", ITEMS, "=missing.csv", "--machines", "8,16,32+16", "--clusters", "1-2")
    ran = run("batch", *arguments, "--method", "list", "--json", "-o", "table.csv", "--workers", 2)
    rows = ran.json["rows"]
    solved = [row for row in rows if row["status"] != "error"]
    assert [(row["size"], row["count"]) for row in solved] == [("16", 1), ("16", 2), ("32+16", 2)]
    for row, sizes in zip(solved, [[16], [16, 16], [32, 16]], strict=True):
        direct = mcsopt.solve(mcsopt.read_jobs(JOBS, machines=sizes), method="list")
        assert row["objective"] == direct.objective
    assert "wider than every cluster" in rows[0]["error"]
    assert "18/18" in ran.err
    assert "15 of 18 runs failed" in ran.err
    assert (len(saved()), saved()[-1]["file"]) == (18, "'=missing.csv")


def test_a_rerun_does_only_what_is_new_or_changed():
    first, _ = batch(clusters=[1, 2])
    again, ran = batch(["jobs.csv", "table.csv"], clusters=[1, 2])
    assert (again.rows, ran) == (first.rows, [])
    assert batch(clusters=[2, 3])[1] == [3]
    assert [row["count"] for row in saved()] == ["1", "2", "3"]
    assert batch(clusters=[2, 3], seed=1)[1] == [2, 3]
    with open("jobs.csv", "a") as file:
        file.write("late,1,1\n")
    assert batch(clusters=[1])[1] == [1]
    assert sorted(row["items"] for row in saved()) == ["24", "24", "25"]


def test_a_table_of_the_first_release_resumes():
    Path("two.csv").write_bytes(b"duration,machines\n3,2\n4,1\n")
    Path("table.csv").write_text(
        "file,problem,size,count,items,skipped,method,status,objective,lower_bound,bound_source,"
        "gap,ratio,additive,proven,seconds,error,key\ntwo.csv,schedule,2,1,2,0,list,optimal,7,7,"
        "configuration,0.0,2.0,0,True,3.3815,,k1a17089ef593-016100766555\n"
    )
    table, ran = batch("two.csv", machines=2)
    assert (ran, table[0]["seconds"], "group" in table[0]) == ([], 3.3815, False)


def test_each_group_has_a_row_and_resumes():
    Path("teams.csv").write_text("duration,machines,team\n3,2,red\n4,2,007\n5,2,red\n")
    batch()
    first, _ = batch("teams.csv", machines=2, clusters=[1, 2], group_by="team")
    found = [(row["group"], row["count"], row["objective"]) for row in first]
    assert found == [("red", 1, 8), ("007", 1, 4), ("red", 2, 5), ("007", 2, 4)]
    again, ran = batch("teams.csv", machines=2, clusters=[1, 2], group_by="team")
    assert (again.rows, ran) == (first.rows, [])
    plain, ran = batch(clusters=[None, 2])
    assert (ran, ["group" in row for row in plain]) == ([2], [False, False])
    assert [row["group"] for row in saved()] == ["red", "007", "red", "007", "", ""]


def test_rules_apply_to_every_run_and_are_part_of_its_key():
    Path("memory.csv").write_text("duration,machines,memory\n3,1,6\n4,1,6\n")
    for memory, makespan in ((8, 7), (12, 4)):
        table, ran = batch("memory.csv", resources={"memory": memory})
        assert (ran, table[0]["objective"]) == ([1], makespan)


def test_wildcards_are_expanded_unless_they_name_a_file():
    for name in ("b1.log.csv", "a.log.csv", "b[1].log.csv"):
        shutil.copy(JOBS, name)
    table, _ = batch(["?.log.csv", "b[1].log.csv", "none*.csv"], clusters=1)
    assert [(row["file"], row["status"] == "error") for row in table] == [
        ("a.log.csv", False),
        ("b[1].log.csv", False),
        ("none*.csv", True),
    ]


def test_a_failed_run_is_tried_again():
    assert batch("later.csv")[0][0]["status"] == "error"
    shutil.copy(JOBS, "later.csv")
    assert batch("later.csv")[0][0]["items"] == 24
    assert len(saved()) == 1


def test_ctrl_c_keeps_what_is_done():
    def interrupt(done, total, row):
        if done == 2:
            raise KeyboardInterrupt

    table, _ = batch(clusters=range(1, 6), progress=interrupt)
    assert (table.interrupted, len(table), len(saved())) == (True, 2, 2)
    assert len(batch(clusters=range(1, 6))[1]) == 3


def test_a_killed_batch_resumes():
    command = ["batch", "jobs.csv", "--machines=16", "--clusters=1-50000", "--method=list"]
    with subprocess.Popen([*MCSOPT, *command, "-otable.csv"], stderr=subprocess.DEVNULL) as process:
        try:
            wait_until(Path("table.csv").exists)
        finally:
            process.kill()
    kept = {int(row["count"]) for row in saved()}
    counts = range(1, max(kept) + 3)
    assert batch(clusters=counts)[1] == [count for count in counts if count not in kept]


def test_another_file_is_never_overwritten():
    with pytest.raises(mcsopt.InputError, match="would be overwritten"):
        batch(output="jobs.csv")
    assert Path("jobs.csv").read_bytes() == JOBS.read_bytes()


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--machines 4 --strips 2", "drop one"),
        ("--clusters 3-1", "a range like 1-8"),
        ("--machines 1,2 --clusters 1-100000", "limit of 100,000"),
        ("--method best", "unknown method"),
        ("-o table.xlsx", "end the name in .csv"),
        ("-o missing/table.csv", "its folder does not exist"),
    ],
)
def test_bad_usage(flags, cause):
    assert cause in run("batch", "jobs.csv", *flags.split()).refusal()


def test_a_dead_worker_fails_only_its_own_task():
    pool = LocalProcesses(1)
    try:
        tasks = [pool.submit(signal.raise_signal, signal.SIGKILL), pool.submit(divmod, 7, 2)]
        assert "signal 9" in str(tasks[0].exception())
        assert tasks[1].result() == (3, 1)
        assert "ZeroDivisionError" in str(pool.submit(divmod, 7, 0).exception())
        assert pool.submit(os.read, 0, 1).result(60) == b""  # The calls have a pipe of their own.
        worker = pool.submit(os.getpid).result()
    finally:
        pool.kill()
    with pytest.raises(ProcessLookupError):
        os.kill(worker, 0)


def test_the_manuals_batch_on_dask():
    """Only the address is changed, to a free port. The pattern is left for `batch` to expand."""
    distributed = pytest.importorskip("distributed")
    Path("logs").mkdir()
    for name, seconds in (("a", 10), ("b", 20)):
        jobs = "".join(f"{job} 0 0 {seconds} 4{' -1' * 13}\n" for job in range(1, 17))
        Path(f"logs/{name}.swf.gz").write_bytes(gzip.compress(f"; MaxProcs: 4\n{jobs}".encode()))
    expected = [seconds * -(-16 // count) for seconds in (10, 20) for count in range(1, 17)]
    local = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(n_workers=1, processes=False, **local) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        command = console_commands("docs/planning.md")
        command = command.replace("tcp://127.0.0.1:8786", cluster.scheduler_address)
        assert cluster.scheduler_address in command
        assert run(*command.split()[1:]).status == 0
        table = mcsopt.batch("logs/a.swf.gz", clusters=[1, 2], executor=client.get_executor())
    assert [int(row["objective"]) for row in saved()] == expected
    assert [row["objective"] for row in table] == expected[:2]


def test_dask_survives_a_lost_worker_and_reports_a_lost_scheduler():
    distributed = pytest.importorskip("distributed")
    processes = []

    def start(*arguments):
        processes.append(subprocess.Popen(arguments, stdout=subprocess.PIPE, cwd=os.sep))
        return processes[-1]

    local = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
    dask, address_file = (sys.executable, "-m", "dask"), Path("scheduler.json").absolute()
    try:
        start(*dask, "scheduler", *local, "--port", "0", "--scheduler-file", address_file)
        for _ in range(2):
            start(
                *dask,
                "worker",
                *local,
                "--nthreads=1",
                "--no-nanny",
                f"--scheduler-file={address_file}",
            )
        wait_until(address_file.exists)
        with distributed.Client(scheduler_file=address_file, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
            victim = next(w for w, pid in client.run(os.getpid).items() if pid == processes[1].pid)
            # Frozen, the worker cannot finish its runs before the kill.
            processes[1].send_signal(signal.SIGSTOP)
            sweep = ["--machines=16", "--clusters=1-12", "--method=list", "-o", "table.csv"]
            command = [
                *MCSOPT,
                "batch",
                "jobs.csv",
                *sweep,
                "--scheduler",
                client.scheduler.address,
            ]
            processes.append(subprocess.Popen(command, stdout=subprocess.DEVNULL))
            wait_until(lambda: Path("table.csv").exists() and client.processing()[victim])
            processes[1].kill()
            assert processes[-1].wait(120) == 0
        command[command.index("table.csv")] = "long.csv"
        processes.append(subprocess.Popen([*command, "--clusters=1-5000"], stderr=subprocess.PIPE))
        assert processes[-1].stderr.readline().startswith(b"mcsopt: 1/5,000")
        processes[0].kill()
        errors = processes[-1].stderr.read().decode().splitlines()
        assert processes[-1].wait(120) == 2
        assert all(line.startswith("mcsopt: ") for line in errors)
        assert "lost the Dask scheduler" in errors[-1]
        assert "error" not in Path("long.csv").read_text().partition("\n")[2]
    finally:
        for process in processes:
            process.kill()
            process.communicate()
    expected, _ = batch(clusters=range(1, 13), output=None)
    assert [int(row["objective"]) for row in saved()] == [row["objective"] for row in expected]
