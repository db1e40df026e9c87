"""The script's text and dependencies, and the script at work on a real Slurm."""

import shlex
import time
from datetime import datetime
from itertools import combinations

import numpy as np
import pytest
from local_slurm import running_slurm
from samples import read
from truth_rules import QUEUES, ruled_instance

import mcsopt
from mcsopt import InputError, Instance, Plan
from mcsopt.writing.slurm import check_slurm, save_slurm
from mcsopt.writing.slurm.handover import handovers

SACCT = "JobID|State|Elapsed|NCPUS|AllocTRES|SubmitLine\n"


def planned(durations, demands, commands, **keywords):
    keywords = {"machines": 4, "unit": "seconds", "method": "list"} | keywords
    return mcsopt.schedule(durations, demands, commands=commands, **keywords)


def options_of(result, folder, **keywords):
    """The words of the first submission."""
    save_slurm(result, folder / "submit.sh", **keywords)
    return shlex.split((folder / "submit.sh").read_text().partition("\nsubmit ")[2])


@pytest.mark.parametrize("rules", [(), *QUEUES], ids="+".join)
def test_jobs_that_may_run_together_fit_together(rules):
    rng = np.random.default_rng(5)
    for case in range(8):
        jobs = ruled_instance(rng, rules or ["releases"], items=8, clusters=1 + case % 2)
        if not rules:
            jobs = Instance(jobs.widths, jobs.heights, jobs.capacities, contiguous=False)
        plan, before = mcsopt.solve(jobs, method="list").plan, {}
        for job, required, others in handovers(plan):
            assert set(required) == set(jobs.rules.after.of(job) if "after" in rules else [])
            assert all(plan.top[other] <= plan.bottom[job] for other in others)
            before[job] = set().union(required, others, *(before[j] for j in required + others))
        columns = [(jobs.widths, jobs.capacities), *(each[1:3] for each in jobs.rules.resources)]
        for group in (group for size in range(2, 9) for group in combinations(range(8), size)):
            unordered = not any(before[job].intersection(group) for job in group)
            if unordered and len(set(plan.cluster[list(group)])) == 1:
                for demands, sizes in columns:
                    assert demands[list(group)].sum() <= sizes[plan.cluster[group[0]]]


def test_a_job_waits_for_no_more_than_it_must():
    plan = planned([5] * 40, [1] * 40, None).plan
    assert [len(others) for *_, others in handovers(plan)] == [0] * 4 + [1] * 36


def test_amounts_are_rounded_up_and_named_as_slurm_names_them(tmp_path, caplog):
    resources = {"Mem (GB)": ([1.5], 8), "num_gpus": ([0.5], 2), "licences": ([1], 1)}
    result = planned([1.505], [0], ["x"], resources=resources, releases=[2], unit="minutes")
    words = options_of(result, tmp_path, partition="gpu")
    expected = "--cpus-per-task=1 --mem=1536M --gres=gpu:1 --time=0:01:31"
    assert words[1:7] == [*expected.split(), "--begin=$(at 120)", "--partition=gpu"]
    assert all(note in caplog.text for note in ("whole cores", "whole GPUs", "'licences'"))


def test_no_memory_is_not_all_memory(tmp_path):
    words = options_of(planned([1], [1], ["x"], resources={"memory": ([0], 8)}), tmp_path)
    assert not any(word.startswith("--mem") for word in words)


def test_durations_without_a_unit_get_a_warning(tmp_path, caplog):
    assert "--time=0:01:30" in options_of(planned([90], [1], ["x"], unit=None), tmp_path)
    assert "taken as seconds" in caplog.text


@pytest.mark.parametrize(
    ("keywords", "partition", "words"),
    [
        ({"commands": None}, None, "--command-column"),
        ({"commands": [" "]}, None, "job '0' has no command"),
        ({"commands": ["a\0b"]}, None, "NUL"),
        ({"resources": {"mem": ([1], 2), "RAM": ([1], 2)}}, None, "all mean memory"),
        ({}, ["a", "b"], "2 names are listed for 3 clusters"),
        ({}, [""], "is not a name"),
    ],
)
def test_refusals(keywords, partition, words):
    jobs = Instance.of_jobs([1], [1], machines=2, clusters=3, **{"commands": ["x"]} | keywords)
    with pytest.raises(InputError, match=words):
        check_slurm(jobs, partition)


def calls_of(content, folder, slurm_order=None, **hints):
    """By way of a saved result, which must keep all that the script needs."""
    mcsopt.save(mcsopt.solve(read(content, 64, **hints), method="list"), folder / "result.json")
    save_slurm(mcsopt.load(folder / "result.json"), folder / "s.sh", slurm_order=slurm_order)
    return " ".join((folder / "s.sh").read_text().partition("\nsubmit ")[2].split()).replace(
        "\\ ", ""
    )


@pytest.mark.parametrize(
    ("content", "hints", "expected"),
    [
        (
            SACCT + "9|COMPLETED|1:00|64|cpu=64,mem=256G,node=4,gres/gpu=8,gres/gpu:a100=8|a\n",
            {"resources": {"gpus": 8}},
            "--nodes=4 --ntasks=64 --mem=64G --gres=gpu:a100:2 ",
        ),
        (
            SACCT + "9_2|COMPLETED|1:00|2|node=2,gres/gpu=3,gres/gpuutil=9,license/x=1|a\n",
            {},
            "--nodes=2 --ntasks=2 --gpus=3 --licenses=x:1 --time=0:01:00 --array=2 ",
        ),
        ("duration,nodes,command\n1,4,a\n", {}, "--nodes=4 --ntasks=4 "),
        ("time,cpus,nodes,command\n1,8,2,a\n", {"machines_column": "nodes"}, "--ntasks=8 "),
        ("duration,gpus,gpu_type,command\n1,2,A100,a\n", {}, "--gres=gpu:A100:2 "),
        ("time,cpus,gpu:t4,command\n1,2,1,a\n", {"resources": {"gpu:t4": 1}}, "--gres=gpu:t4:1 "),
        ("JobID|State|Elapsed|NCPUS|command\n1|FAILED|1:00|1|a >b\n", {}, "--wrap='a >b'"),
    ],
)
def test_nodes_and_gpu_types_are_kept(content, hints, expected, tmp_path):
    assert expected in calls_of(content, tmp_path, command_column="command", **hints)


def test_each_dependency_keeps_its_kind(tmp_path):
    table = (
        "id,duration,cpus,copies,after,command\na,3,64,2,,x\nb,2,64,1,,x\n"
        "c,1,1,1,afternotok:a after:b+5,x\nd,1,1,1,afterany:c b,x\n"
    )
    hints = {"after_column": "after", "command_column": "command"}
    loose = calls_of(table, tmp_path, "priority", **hints)
    assert 'c --dependency="afternotok:$job0:$job1,after:$job2+5"' in loose
    assert 'd --dependency="afterany:$job3,afterok:$job2"' in loose
    assert (loose.count("--dependency"), calls_of(table, tmp_path, **hints).count("--dep")) == (
        2,
        4,
    )


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("id,duration,after,command\na,1,,x\nb,1,singleton,x\n", "'b': its dependency singleton"),
        ("id,duration,after,command\na,1,,x\nb,1,afterok:a?afterok:a,x\n", "any one of several"),
        ("id,duration,after,command\na,0,,x\nb,1,afternotok:a,x\n", "'a', which is skipped"),
        ("time,machines,nnodes,command\n1,2,4,x\n", "asks for 4 nodes but 2 CPUs"),
        (SACCT + "7+1|COMPLETED|1:00|1||a\n", "heterogeneous"),
        (SACCT + "7|REQUEUED|1:00|1||a\n", "only an attempt"),
        (SACCT + "7|COMPLETED|1:00|1||sbatch --wrap a; b\n", "has '--wrap'"),
        (SACCT + "7|COMPLETED|1:00|1||sbatch -d afterok:3 a\n", "has '-d'"),
    ],
)
def test_what_a_script_cannot_express_is_refused_by_name(content, words):
    jobs = read(
        content, command_column="command", after_column="after" if ",after" in content else None
    )
    with pytest.raises(InputError, match=words):
        check_slurm(jobs, None)


@pytest.fixture(scope="module")
def slurm():
    with running_slurm() as cluster:
        yield cluster


def test_slurm_gets_the_requests_and_keeps_the_order(slurm, tmp_path):
    """The node has room for all at once, so only the dependencies can keep them apart."""
    ids = ["first", "second", "third", "aside"]
    commands = [f"echo begin {id} >>log; sleep 0.3; echo end {id} >>log" for id in ids[:3]]
    result = planned(
        [120, 60, 60, 30],
        [2, 2, 1, 3],
        [*commands, "true"],
        machines=[2, 3],
        ids=ids,
        resources={"memory": ([2048, 100, 50, 0], [2048, 0]), "gpus": ([1, 0, 0, 0], [1, 0])},
        after=[[], [], [1], []],
        releases=[0, 1, 0, 0],
    )
    ran, numbers = slurm.submit(result, tmp_path, ["left", "right"])
    assert (ran.returncode, ran.stderr) == (0, "")
    first, aside = (slurm.field(number, "%j %C %l %P %m %b") for number in numbers[:2])
    assert first.startswith("first 2 2:00 left 2G") and first.endswith("gpu:1")
    assert aside.startswith("aside 3 1:00 right")
    slurm.finish()
    expected = [f"{event} {id}" for id in ids[:3] for event in ("begin", "end")]
    assert (tmp_path / "log").read_text().splitlines() == expected


def test_ids_and_commands_stay_text(slurm, tmp_path):
    ids = ["$(touch broken)", 'it\'s `touch broken` "here"', "--help", "two\nlines; touch broken"]
    commands = [f"printf '%s' \"$SLURM_JOB_NAME\" >name{job}\n# it's $(done)" for job in range(4)]
    ran, _ = slurm.submit(planned([60] * 4, [1] * 4, commands, ids=ids), tmp_path)
    assert ran.returncode == 0, ran.stderr
    slurm.finish()
    assert [(tmp_path / f"name{job}").read_text() for job in range(4)] == ids
    assert not (tmp_path / "broken").exists()


def test_a_failed_job_cancels_its_successors_and_no_others(slurm, tmp_path):
    commands = ["false", "touch successor", "touch unrelated"]
    result = planned([90, 80, 10], [4, 4, 4], commands, after=[[], [0], []])
    assert result.plan.start.tolist() == [0, 90, 170]
    _, numbers = slurm.submit(result, tmp_path)
    slurm.finish()
    assert [slurm.field(number, "%T") for number in numbers] == ["FAILED", "CANCELLED", "COMPLETED"]
    assert not (tmp_path / "successor").exists()


def test_a_failed_sbatch_stops_the_script(slurm, tmp_path):
    ids, chain = ["fine", "refused", "never"], [[], [0], [1]]
    memory = {"memory": ([1, 0, 0], [1, 0])}
    result = planned(
        [9] * 3, [1, 2, 1], ["true"] * 3, machines=[1, 2], ids=ids, after=chain, resources=memory
    )
    ran, numbers = slurm.submit(result, tmp_path, ["left", "absent"])
    assert (ran.returncode, ran.stdout) == (1, f"submitted fine as {numbers[0]}\n")
    assert "failed for job refused; stopped with 1 submitted" in ran.stderr
    assert f"scancel {numbers[0]}\n" in ran.stderr


def test_a_stopped_script_goes_on_after_slurm_has_forgotten_its_jobs():
    """The second cluster's partition appears only once the first jobs have been purged."""
    table = "id,duration,cpus,gpus,release,after,command\n" + "".join(
        f"{name},1min,1,{int(bool(after))},{release},{after},echo {name} >>log; {ending}\n"
        for name, release, after, ending in [
            ("good", "0s", "", "true"),
            ("bad", "0s", "", "false"),
            ("next", "0s", "afterok:good", "true"),
            ("rollback", "0s", "afternotok:good", "true"),
            ("doomed", "0s", "afterok:bad", "true"),
            ("repair", "0s", "afternotok:bad", "true"),
            ("cleanup", "0s", "afterany:bad", "true"),
            ("late", "1h", "after:good", "true"),
        ]
    )
    hints = {"release_column": "release", "after_column": "after", "command_column": "command"}
    jobs = read(table, [2, 8], machines_column="cpus", resources={"gpus": [0, 2]}, **hints)
    starts, clusters = [0, 0, 60, 60, 120, 120, 180, 3600], [0, 0, *[1] * 6]
    result = mcsopt.solve(jobs, start=Plan.of_jobs(jobs, starts, cluster=clusters), time_limit=0)
    with running_slurm(settings="MinJobAge=1") as slurm:
        save_slurm(result, slurm.work / "it's.sh", partition=["left", "new"])
        began, script = time.time(), 'sh "it\'s.sh"'
        assert "stopped with 2 submitted" in slurm.as_user(script).stderr
        slurm.wait_until(lambda: slurm.run("squeue", "-h", "-t", "all").stdout == "")
        slurm.run("scontrol", "create", "PartitionName=new", "Nodes=ALL")
        ran = slurm.as_user(script)
        assert (ran.returncode, ran.stdout.count("submitted ")) == (0, 6), ran
        assert "submitted " not in slurm.as_user(script).stdout
        slurm.wait_until(lambda: slurm.run("squeue", "-h", "-o", "%j").stdout == "late\n")
        begin = datetime.fromisoformat(slurm.run("squeue", "-h", "-o", "%S").stdout.strip())
        assert 3599 <= begin.timestamp() - began <= 3602
        log = (slurm.work / "log").read_text().split()
        assert sorted(log) == ["bad", "cleanup", "good", "next", "repair"]


def test_slurm_runs_its_own_text_as_words(slurm, tmp_path):
    (tmp_path / "job.sh").write_text('#!/bin/sh\necho "${SLURM_ARRAY_TASK_ID-}$*" >>log\n')
    (tmp_path / "job.sh").chmod(0o755)
    past = SACCT + "5_3|COMPLETED|9:00|8||sbatch --array=1-4 job.sh x; touch f\n"
    jobs = read(past + "6|FAILED|1:00|8||./job.sh $(touch f)\n", 8, command_column="SubmitLine")
    slurm.submit(mcsopt.solve(jobs, method="list"), tmp_path)
    slurm.finish()
    assert (tmp_path / "log").read_text() == "3x; touch f\n$(touch f)\n"
    assert not (tmp_path / "f").exists()
