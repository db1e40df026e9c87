"""The script's text and dependencies, and the script at work on a real Slurm."""

import shlex
from itertools import combinations

import numpy as np
import pytest
from local_slurm import running_slurm
from manual import console_commands
from truth_rules import QUEUES, ruled_instance

import mcsopt
from mcsopt import InputError, Instance
from mcsopt.writing.slurm import check_slurm, save_slurm
from mcsopt.writing.slurm.handover import handovers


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
    expected = "--cpus-per-task=1 --mem=1536M --gres=gpu:1 --time=0:01:31 --begin=now+120"
    assert words[1:7] == [*expected.split(), "--partition=gpu"]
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


def test_the_manual_goes_from_squeue_to_a_submitted_plan(slurm, tmp_path):
    slurm.run("scancel", "--me")
    slurm.finish()
    (tmp_path / "job.sh").write_text("#!/bin/sh\necho ran >>log\n")
    (tmp_path / "job.sh").chmod(0o755)
    waiting = ["sbatch", "--parsable", "--begin=now+3600", "--time=5", "--mem=100", "-c", "2"]
    first = slurm.run(*waiting, tmp_path / "job.sh").stdout.strip()
    second = slurm.run(
        *waiting, f"--dependency=afterok:{first}", tmp_path / "job.sh"
    ).stdout.strip()
    ran = slurm.shell(console_commands("docs/queues.md"), tmp_path)
    slurm.run("scancel", second, first)
    assert (ran.returncode, ran.stdout.count("submitted ")) == (0, 2), ran
    slurm.finish()
    assert (tmp_path / "log").read_text() == "ran\nran\n"
