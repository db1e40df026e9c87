"""Jobs that are in Slurm's queue already are reordered, and never submitted again."""

import json
import shlex

import pytest
from commands import run
from local_slurm import running_slurm
from manual import console_commands

import mcsopt
from mcsopt.reading.dialects.slurm.listings import SQUEUE

HEADER = "JOBID|STATE|TIME_LIMIT|CPUS|DEPENDENCY|COMMAND\n"
SHORT_FIRST = (
    "1|PENDING|10:00|1|(null)|/p/a.sh x; touch f\n"
    "2|PENDING|10:00|1|afternotok:99(unfulfilled)|(null)\n"
    "3|PENDING|20:00|1|(null)|/p/b.sh | tee log\n"
)
FLAGS = ("--machines", 2, "--after-column", "Dependency", "--command-column", "Command")


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def scheduled(listing, *flags):
    return run("schedule", "-", "--method", "list", *flags, stdin=listing.encode())


def order_in(script):
    assert "sbatch" not in script
    return script.partition("<<END\n")[2].partition("END\n")[0].split()


def test_the_gain_and_the_cost_are_printed():
    ran = scheduled(HEADER + SHORT_FIRST, *FLAGS, "--slurm", "-")
    assert order_in(ran.out) == ["1", "3", "2"] and "touch" not in ran.out
    assert "after 1200 seconds, and after 1800 in the queue's present order (33.3%" in ran.err
    assert "mean completion time goes from 1000 to 1000 seconds" in ran.err


@pytest.mark.parametrize(("priorities", "order"), [("5 5 9", []), ("5 5 5", ["2", "3", "1"])])
def test_the_present_order_is_that_of_the_priorities(priorities, order):
    jobs = zip(("2|10:00", "1|10:00", "3|20:00"), priorities.split(), strict=True)
    listing = "JOBID|TIME_LIMIT|PRIORITY|CPUS\n" + "".join(f"{j}|{p}|1\n" for j, p in jobs)
    ran = scheduled(listing, "--machines", 2, "--slurm", "-")
    assert order_in(ran.out) == order and ("changes nothing" in ran.err) == (not order)


def test_flags_that_do_not_suit_the_input_are_refused():
    table = "duration,machines\n1,1\n"
    assert "squeue" in scheduled(table, "--machines", 1, "--keep-running").refusal()
    ran = scheduled(HEADER + SHORT_FIRST, *FLAGS, "--slurm", "-", "--slurm-order", "strict")
    assert "is for new jobs" in ran.refusal()


def test_a_saved_queue_stays_a_queue(tmp_path):
    assert scheduled(HEADER + SHORT_FIRST, *FLAGS, "-o", "r.json").status == 0
    assert order_in(run("export", "r.json", "--slurm", "-").out) == ["1", "3", "2"]
    saved = json.loads((tmp_path / "r.json").read_text())
    assert saved["format"] == 3
    del saved["instance"]["slurm"]  # This is how earlier releases saved it.
    (tmp_path / "old.json").write_text(json.dumps(saved | {"format": 2}))
    mcsopt.save(mcsopt.load("old.json"), "again.json")
    for name in ("old.json", "again.json"):
        assert "would run twice" in run("export", name, "--slurm", "-").refusal()


def test_a_table_that_resembles_a_queue_stays_a_table():
    table = "id,duration,machines,command\n1,10min,1,/p/a.sh\n"
    scheduled(table, "--machines", 1, "--command-column", "command", "-o", "r.json")
    assert "--wrap=/p/a.sh" in run("export", "r.json", "--slurm", "-").out


@pytest.mark.parametrize(
    ("listing", "flags", "words"),
    [
        ("7|1:10:00|1|/p/a.sh\n", "--id-column 1 --duration-column 2 --command-column 4", "twice"),
        ("jobid|time_limit|cpus|cmd\n7|10:00|1|a\n", "--command-column cmd", "twice"),
        ("STATE|TIME_LIMIT|CPUS\nPENDING|10:00|1\n", "", "its job id is missing"),
        (
            "JobID|State|Timelimit|ReqCPUS|SubmitLine\n7|PENDING|10:00|1|sbatch a\n",
            "--command-column SubmitLine",
            "job '7': it is still in Slurm's queue",
        ),
        (f"CLUSTER: a\n{HEADER}CLUSTER: b\n{HEADER}{SHORT_FIRST}", "", "several Slurm clusters"),
    ],
)
def test_jobs_that_may_be_queued_are_not_submitted(listing, flags, words):
    assert words in scheduled(listing, "--machines", 2, *flags.split(), "--slurm", "-").refusal()


# Each job fills the node, so they run one by one. The manual plans them on twice as many cores.
QUEUE = r"""
cat >job.sh <<'END'
#!/bin/sh
echo "$SLURM_JOB_NAME${SLURM_ARRAY_TASK_ID-}|$*" >>log
END
job() { name=$1; shift; sbatch --parsable -c 8 -J "$name" "$@"; }
running=$(job running -t 9 --wrap 'until [ -f go ]; do sleep 0.1; done')
until squeue -h -t R | grep -q .; do sleep 0.1; done
array=$(job task -t 10 --array=1-2 job.sh 'x; touch broken')
job held -t 1 --hold job.sh
job rollback -t 1 -d afternotok:$running --kill-on-invalid-dep=yes job.sh
job cleanup -t 2 -d afterany:$array job.sh
job paired -t 3 --array=2 -d aftercorr:$array job.sh
job begun -t 4 -d after:$running --nice=1 job.sh
job long -t 90 -d afterok:$running --wrap 'echo "long|" >>log'
job longer -t 99 job.sh
"""
PLUGINS = {
    "basic": "PriorityType=priority/basic",
    "multifactor": "PriorityType=priority/multifactor PriorityWeightJobSize=1000",
}


@pytest.mark.parametrize("plugin", PLUGINS)
def test_the_manual_reorders_a_real_queue(plugin, monkeypatch):
    export, planning, running = console_commands("docs/schedulers.md").splitlines()
    assert shlex.split(export)[2:5] == shlex.split(SQUEUE)[1:]
    with running_slurm(settings=PLUGINS[plugin]) as slurm:

        def user(line, status=0):
            ran = slurm.as_user(line)
            assert ran.returncode == status, ran
            return ran.stdout

        def queue():
            lines = user("squeue -h -r -o '%i %j%K %T %Q %y'").replace("N/A", "").splitlines()
            return {job: rest for job, *rest in map(str.split, lines)}

        user(QUEUE)
        foreign = slurm.run("sbatch", "--parsable", "-t1", "-bnow+999", "--wrap=:").stdout.strip()
        before = queue()
        user(export)
        monkeypatch.chdir(slurm.work)
        assert "gain: " in run(*shlex.split(planning)[1:], "--time-limit", 0).err
        order = order_in((slurm.work / "reorder.sh").read_text())
        assert "Nice=" in user(running)
        after = queue()
        priorities = [int(after[job][2]) for job in order]
        assert priorities == sorted(set(priorities), reverse=True) and len(order) == 8
        assert all(after[job] == before[job] for job in before.keys() - order)
        assert "Nice=" not in user(running) and queue() == after
        user(running + " --undo")
        assert queue() == before

        # A job that is held later stays held, both ways.
        user(f"{running}; scontrol hold {order[-1]}; {running}")
        user(running + " --undo", status=1)
        assert queue()[order[-1]][2] == "0"
        user(f"scontrol release {order[-1]}; {running} --undo; {running}; touch go")
        slurm.wait_until(lambda: len(queue()) == 2)
        assert sorted(state[0] for state in queue().values()) == ["held", "wrap"]
        assert queue()[foreign] == before[foreign]
        names = [before[job][0] for job in order if before[job][0] != "rollback"]
        expected = [f"{name}|{'x; touch broken' if 'task' in name else ''}" for name in names]
        assert (slurm.work / "log").read_text().splitlines() == expected
        assert not (slurm.work / "broken").exists()
