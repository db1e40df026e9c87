"""The odd corners of what schedulers and test runners print."""

import pytest
from samples import read, refusal, rows

SQUEUE_LONG = """\
CLUSTER: one
Tue Jan 06 08:00:00 2026
   JOBID    STATE TIME_LIMI  NODES NODELIST(REASON)
       4  PENDING      5:00      1 (Resources)
CLUSTER: two
Tue Jan 06 08:00:00 2026
   JOBID    STATE TIME_LIMI  NODES NODELIST(REASON)
       5  PENDING 1-00:00:00      2 (Nodes required for job are DOWN, DRAINED or reserved)
"""
CASES = {
    "titles and reasons": (SQUEUE_LONG, "4:300 5:86400"),
    "joined": ("JobID|Elapsed|NCPUS\n1|00:00:05|1\n" * 2, "1:5 1:5"),
    "lines in a command": (
        "JobID|SubmitLine|Elapsed|NCPUS\n1|srun a |\n b\n\nc|00:00:05|1\n2|d|00:00:06|1\n",
        "1:5 2:6",
    ),
    "lines in the last field": (
        "JobID|Elapsed|NCPUS|SubmitLine\n1|00:00:05|1|a\nb | c\n2|00:00:06|1|d\n",
        "1:5 2:6",
    ),
    "attempts": (
        "JobID|State|Elapsed|Timelimit|NCPUS\n1|REQUEUED|00:00:05|9:00|1\n"
        "1|RESIZING|00:00:06|9:00|1\n2|EXPEDITING|00:00:00|9:00|1\n",
        "1:5 1:6 2:540",
    ),
    "queued again": ("JOBID|ST|TIME_LIMIT|CPUS\n1|RQ|1:00|1\n2|RS|2:00|1\n", "1:60 2:120"),
    "steps by limit": (
        "JobName|Timelimit|Elapsed|NCPUS\nfit|5:00|00:00:05|1\npython||00:00:04|1\n",
        "fit:5",
    ),
    "steps by name": ("JobName|Elapsed|NCPUS\nfit|00:00:05|1\nbatch|00:00:05|1\n", "fit:5"),
    "raw trace": ("name\tstatus\trealtime\nFIT\tCACHED\t1500\n", "FIT:1.5"),
    "no trace": ("name\tstatus\trealtime\nfit\tdone\t1500\n", "fit:1500"),
    "one benchmark": ('{"s": 2.5, "h:m:s": "0:00:02", "max_rss": 9, "input": []}', "0:2.5"),
    "untimed tests": (
        '<testsuite><testcase name="a" time="0.000"/><testcase name="b" time="-2"/>'
        '<testcase name="c"/><testcase name="d" time="0.5"/></testsuite>',
        "a:0.001 b:0.001 c:0.001 d:0.5",
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_ids_and_durations(case):
    content, expected = CASES[case]
    assert [f"{name}:{time}" for name, time, _ in rows(read(content))] == expected.split()


def test_a_command_keeps_its_bars_and_lines():
    jobs = read(CASES["lines in a command"][0], command_column="SubmitLine")
    assert jobs.commands.tolist() == ["srun a |\n b\n\nc", "d"]


@pytest.mark.parametrize("above", ["", "# log v5\n", "from\tto\tname\n"])
def test_start_and_end_by_number_lose_no_row(above):
    jobs = read(above + "0\t9\ta\n5\t7\tb\n", start_column=1, end_column=2)
    assert jobs.heights.tolist() == [9, 2]


def test_unix_times_from_slurm_are_seconds():
    content = "JobID|Submit|Elapsed|NCPUS\n1|1700000000|00:01:00|1\n2|1700000090|00:01:00|1\n"
    assert read(content, release_column="submit").rules.releases.tolist() == [0, 90]


@pytest.mark.parametrize(("duration", "enabled"), [(0, "yes"), (4, "no")])
def test_a_skipped_row_passes_on_its_release(duration, enabled):
    content = (
        f"id,duration,enabled,ready,after\na,5,yes,1,\nb,{duration},{enabled},20,a\n"
        "c,0,yes,9,b\nd,3,yes,2,c\ne,1,no,later,\n"
    )
    jobs = read(content, release_column="ready", after_column="after")
    assert (jobs.rules.releases.tolist(), jobs.rules.after.earlier.tolist()) == ([1, 20], [0])


def test_only_slurm_may_leave_out_a_predecessor():
    listing = (
        "JOBID|NAME|TIME_LIMIT|CPUS|DEPENDENCY\n5_2|a|1:00|1|afterok:3(unfulfilled)\n"
        "6_1|b|1:00|1|aftercorr:5_*\n6_2|c|1:00|1|aftercorr:5_*\n"
    )
    for id_column in ("JOBID", "NAME"):
        after = read(listing, after_column="dependency", id_column=id_column).rules.after
        assert (after.earlier.tolist(), after.later.tolist()) == ([0], [2])
    assert "no job has the id '3'" in refusal(
        "id,time,after\n1,1,afterok:3\n", after_column="after"
    )


def test_an_ignored_think_time_is_noted(caplog):
    record = "{} 0 -1 9 1" + " -1" * 11 + " {} {}\n"
    read(record.format(1, -1, -1) + record.format(2, 1, 30), after_column="preceding job")
    assert "the think time of 1 jobs is ignored" in caplog.text
