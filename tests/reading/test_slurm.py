import pytest
from local_slurm import running_slurm
from manual import console_commands
from samples import durations, read, refusal, rows
from samples_of_exports import SACCT_JSON, SQUEUE, SQUEUE_JSON, SQUEUE_LEFT, SQUEUE_RIGHT

from mcsopt.reading.dialects.slurm.listings import SQUEUE as EXPORT

QUEUE = [
    ("30", "86400", "3"),
    *((f"21_{task}", "1800", "8") for task in (1, 3, 5)),
    ("20", "7200", "4"),
]
FORMS = {
    "bars": SQUEUE,
    "lower case": SQUEUE.lower(),
    "tabs": SQUEUE.replace("|", "\t"),
    "json": SQUEUE_JSON,
    "left": SQUEUE_LEFT,
    "right": SQUEUE_RIGHT,
    "utf-16": SQUEUE_RIGHT.replace("\n", "\r\n").encode("utf-16"),
}


def demands(content, name, **hints):
    return read(content, resources={name: 10**7}, **hints).rules.resources[0].demands.tolist()


@pytest.mark.parametrize("form", FORMS)
def test_the_queue_in_each_form(form):
    instance = read(FORMS[form])
    assert rows(instance) == QUEUE
    assert (instance.unit, instance.skipped[0][1:]) == ("seconds", ("22", "no time limit"))


@pytest.mark.parametrize("content", [SQUEUE, SQUEUE_JSON], ids=["text", "json"])
def test_the_queue_with_every_rule(content):
    instance = read(
        content,
        resources={"memory": "0.5T", "gpus": 8},
        release_column="submit",
        after_column="dependency",
        command_column="command",
    )
    memory, gpus = instance.rules.resources
    assert memory.demands.tolist() == [1500, 65536, 65536, 65536, 2048]
    assert memory.capacities.tolist() == [2**19]
    assert gpus.demands.tolist() == [0, 2, 2, 2, 1]
    assert instance.rules.releases.tolist() == [60, 10, 10, 10, 0]
    assert instance.rules.after.earlier.tolist() == instance.rules.after.of(0).tolist()
    assert instance.rules.after.of(0).tolist() == [1, 2, 3, 4]
    assert instance.commands.tolist() == ["/jobs/post.sh --all", *["/jobs/fit.sh"] * 3, ""]


def test_sacct_json():
    assert rows(read(SACCT_JSON)) == [("7_0", "75", "4"), ("7_1", "600", "4"), ("7_3", "600", "4")]
    assert demands(SACCT_JSON, "gpus") == [2, 2, 2]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("JOBID NAME ST TIME NODES\n7 a PD 0:00 1\n", "time used so far; export with squeue -"),
        ("JobID|JobName|AllocCPUS|State\n7|a|1|FAILED\n", "export with sacct -"),
        ("JobID|Elapsed\n7|00:00:01\n7.batch|00:00:01\n", "no column for machines"),
        ("JobID|State|Elapsed|NCPUS\n7|PENDING|00:00:00|1\n", "is skipped (still pending: 1)"),
        ("JobID|Timelimit|ReqCPUS\n7_[1,3,1|5:00|1\n", "row 2, column 'JobID': the list of tasks"),
        ("JobID|Elapsed|NCPUS\n7.0|5:00|1\n", "every JobID is that of a step"),
        ("JobID|Timelimit|ReqCPUS\n7_[9-1]|5:00|1\n", "'9-1' is not a list of tasks"),
    ],
)
def test_what_is_missing_is_named_with_its_command(content, message):
    assert message in refusal(content)


def test_a_job_takes_its_time_limit_until_it_has_ended():
    content = (
        "JobID|State|Elapsed|TimelimitRaw|AllocCPUS|ReqCPUS\n1|FAILED|00:00:09|5|2|1\n"
        "2|RUNNING|00:00:09|5|2|1\n3|PENDING|00:00:00|6|0|3\n4|PENDING|00:00:00|Partition_Limit|0|1"
    )
    assert rows(read(content)) == [("1", "9", "2"), ("2", "300", "2"), ("3", "360", "3")]
    assert durations(content, duration_column="Elapsed") == ["9"]
    assert durations(content, duration_column="TimelimitRaw") == ["300", "300", "360"]


def test_start_and_end_show_which_job_still_runs():
    start = "2026-05-04T23:59:00"
    content = f"JobID|Start|End|NCPUS\n1|{start}|2026-05-05T00:01:00|2\n2|{start}|Unknown|2\n"
    instance = read(content)
    assert (rows(instance), instance.skipped) == ([("1", "120", "2")], ((3, "2", "still running"),))


@pytest.mark.parametrize("step", ["5.batch", "5.0"])
def test_steps_are_no_jobs_without_a_header_either(step):
    content = f"5|00:10:00|2\n{step}|00:10:00|2\n6_[1-2]|01:00|1\n7|UNLIMITED|1\n"
    found = rows(read(content, duration_column=2, machines_column=3))
    assert found == [("5", "600", "2"), ("6_1", "60", "1"), ("6_2", "60", "1")]


def test_an_array_in_columns_of_its_own():
    content = "JOBID|ARRAY_JOB_ID|ARRAY_TASK_ID|TIME_LIMIT|CPUS\n9|7|1|1:00|1\n7|7|2,4|1:00|1\n"
    assert read(content + "8|8|N/A|1:00|1").ids.tolist() == ["7_1", "7_2", "7_4", "8"]


def test_heterogeneous_jobs_are_noted(caplog):
    assert len(read("JobID|Elapsed|NCPUS\n8+0|01:00|1\n8+0.0|01:00|1\n8+1|01:00|2\n")) == 2
    assert "2 rows are parts of heterogeneous jobs" in caplog.text


@pytest.mark.parametrize(
    ("field", "cell", "name", "total"),
    [
        ("ReqMem", "2Gc", "memory", 16384),
        ("ReqMem", "1.5Gn", "memory", 3072),
        ("ReqMem", "4000M", "mem", 4000),
        ("MIN_MEMORY", "1G", "memory", 2048),
        ("AllocTRES", "cpu=8,mem=1025K", "memory", 2),
        ("AllocTRES", "gres/gpu:a=1,gres/gpu:b=2,gres/gpumem=9G", "gpus", 3),
        ("AllocTRES", "gres/gpu=3,gres/gpu:a=1", "gpus", 3),
        ("ReqTRES", "gres/gpu=3,gres/gpu:a=1", "gres/gpu:a", 1),
        ("ReqTRES", "cpu=8,license/matlab=2", "license/matlab", 2),
        ("TRES_PER_NODE", "gres:gpu:a100:2", "gpus", 4),
        ("TRES_PER_NODE", "gres/gpu", "gpus", 2),
        ("TRES_PER_NODE", "N/A", "gpus", 0),
        ("TRES_PER_JOB", "gres/gpu:3", "gpus", 3),
    ],
)
def test_amounts_are_totals_of_the_job(field, cell, name, total):
    assert demands(f"JobID|Timelimit|NCPUS|NNodes|{field}\n1|5:00|8|2|{cell}\n", name) == [total]


def test_a_padded_cell_that_may_be_cut_is_refused_only_if_it_is_used():
    table = [
        ("JOBID", "TIME_LIMIT", "CPUS", "COMMAND"),
        ("1", "5:00", "2", "/a/long/path/to/a/job"),
    ]
    content = "".join("".join(f"{cell:<20.20}" for cell in row) + "\n" for row in table)
    assert len(read(content)) == 1
    assert "is cut short" in refusal(content, command_column="command")


@pytest.mark.parametrize(
    ("dependency", "earlier"),
    [
        ("afterok:1_1:2", ["1_1", "2"]),
        ("afterany:1", ["1_1", "1_2"]),
        ("aftercorr:1_*(unfulfilled)", ["1_2"]),
        ("after:2+5(unfulfilled),singleton(unfulfilled)", ["2"]),
        ("afterok:2?afternotok:1_1", ["2", "1_1"]),
        ("afterok:3", ["2"]),
    ],
)
def test_dependencies(dependency, earlier):
    instance = read(
        "JOBID|TIME_LIMIT|CPUS|DEPENDENCY\n1_[1-2]|5:00|1|\n2|5:00|1|(null)\n"
        f"3_[1-9]|UNLIMITED|1|afterok:2\n4_2|5:00|1|{dependency}\n",
        after_column="DEPENDENCY",
    )
    assert instance.ids[instance.rules.after.of(3)].tolist() == earlier


def needs(content):
    columns = rows(read(content)), demands(content, "memory"), demands(content, "gpus")
    return {(*row, memory, gpus) for row, memory, gpus in zip(*columns, strict=True)}


def test_the_manuals_exports_from_a_real_slurm(tmp_path):
    with running_slurm(accounting=True) as slurm:

        def submit(options, command="true"):
            ran = slurm.run(
                "sbatch", "--parsable", "-D", tmp_path, *options.split(), "--wrap", command
            )
            return ran.stdout.strip()

        ended = submit("--time=9 -c 3 --mem=2G --gres=gpu:1", "sleep 1")
        slurm.run("scontrol", "update", "PartitionName=right", "State=DOWN")
        array = submit("--partition=right --array=1-2 --time=5 -c 2 --mem=100")
        last = submit(f"--dependency=afterok:{array} --time=1-00:00 --mem=1G --gres=gpu:2")
        states = ("sacct", "--noheader", "--allocations", "-o", "State")
        slurm.wait_until(lambda: slurm.run(*states).stdout.split() == ["COMPLETED", "PENDING"])
        ran = slurm.shell(
            console_commands("docs/schedulers.md", 1) + f"{EXPORT} >queue.txt", tmp_path
        )
        assert ran.returncode == 0, ran
        seconds = slurm.run(*states[:-1], "ElapsedRaw", "-j", ended).stdout.strip()
    queue, past = ((tmp_path / name).read_text() for name in ("queue.txt", "past.txt"))
    waiting = {(f"{array}_{task}", "300", "2", 100, 0) for task in (1, 2)}
    instance = read(queue, after_column="Dependency")
    earlier = instance.ids[instance.rules.after.of(instance.ids.tolist().index(last))]
    assert sorted(earlier) == [f"{array}_1", f"{array}_2"]
    assert needs(queue) == waiting | {(last, "86400", "1", 1024, 2)}
    assert needs(past) == waiting | {(ended, seconds, "3", 2048, 1)}
    assert len(read(past, release_column="submit")) == 3
