"""Small files in the shapes that other programs write."""

import json

SQUEUE = """\
JOBID|STATE|TIME_LIMIT|CPUS|TRES_ALLOC|SUBMIT_TIME|DEPENDENCY|COMMAND
30|PENDING|1-00:00:00|3|cpu=3,mem=1500M,node=1|2026-05-04T08:01:00|\
afterok:21_*(unfulfilled),afterany:20(unfulfilled)|/jobs/post.sh --all
21_[1-5:2%2]|PENDING|30:00|8|cpu=8,mem=64G,gres/gpu:a100=2|2026-05-04T08:00:10|(null)|/jobs/fit.sh
22|PENDING|UNLIMITED|1|cpu=1,mem=1G|2026-05-04T07:00:00|(null)|(null)
20|RUNNING|2:00:00|4|cpu=4,mem=2G,gres/gpu=1|2026-05-04T08:00:00|(null)|(null)
"""
_QUEUE = [
    ("JOBID", "NAME", "STATE", "TIME", "TIME_LIMIT", "CPUS"),
    ("30", "post all of the results", "PENDING", "0:00", "1-00:00:00", "3"),
    ("21_[1-5:2%2]", "fit", "PENDING", "0:00", "30:00", "8"),
    ("22", "idle", "PENDING", "0:00", "UNLIMITED", "1"),
    ("20", "a b", "RUNNING", "5:07", "2:00:00", "4"),
]
SQUEUE_LEFT = "".join("".join(f"{cell:<20.20}" for cell in row) + "\n" for row in _QUEUE)
SQUEUE_RIGHT = "Mon May 04 08:05:07 2026\n" + "".join(
    " ".join(f"{cell:>12.12}" for cell in row) + "\n" for row in _QUEUE
)


def number(value):
    return {"set": value is not None, "infinite": False, "number": value or 0}


def queued(job, state, minutes, cpus, tres, submit, **more):
    """As Slurm writes it since 23.02."""
    return {
        "job_id": job,
        "array_job_id": number(0),
        "array_task_id": number(None),
        "job_state": [state],
        "time_limit": number(minutes),
        "cpus": number(cpus),
        "tres_req_str": tres,
        "submit_time": number(1_777_000_000 + submit),
    } | more


_POST = {"dependency": "afterok:21_*(unfulfilled),afterany:20", "command": "/jobs/post.sh --all"}
_FIT = {"array_job_id": 21, "array_task_string": "1-5:2%2", "command": "/jobs/fit.sh"}
SQUEUE_JSON = json.dumps(
    {
        "jobs": [
            queued(30, "PENDING", 1440, 3, "cpu=3,mem=1500M", 60, **_POST),
            queued(21, "PENDING", 30, 8, "cpu=8,mem=64G,gres/gpu:a100=2", 10, **_FIT),
            queued(22, "PENDING", None, 1, "cpu=1,mem=1G", -3600),
            queued(20, "RUNNING", 120, 4, "cpu=4,mem=2G,gres/gpu=1", 0),
            queued(19, "COMPLETED", 5, 4, "cpu=4", -9),
        ]
    }
)


def accounted(job, state, elapsed, array, kind):
    tres = [{"type": "cpu", "name": None, "count": 4}, {"type": "gres", "name": "gpu", "count": 2}]
    return {
        "job_id": job,
        "array": array,
        "state": {"current": state},
        "time": {"elapsed": elapsed, "limit": 10},
        "tres": {kind: tres},
        "steps": [{"time": {"elapsed": 1}}],
    }


SACCT_JSON = json.dumps(
    {
        "jobs": [
            accounted(9, "COMPLETED", 75, {"job_id": 7, "task_id": 0}, "allocated"),
            accounted(7, ["PENDING"], 0, {"job_id": 7, "task": "0xA"}, "requested"),
        ]
    }
)
RULES = """\
id,duration,machines,qty,memory,gpus,submit,dependency,command
a,1h,2,2,1.5G,0,2026-05-04 08:00,,make a
b,0,1,1,1G,0,2026-05-04 07:00,a,true
c,90m,0,1,512M,1,2026-05-04 08:30,b,make c
"""
JUNIT = """\
<?xml version="1.0" encoding="UTF-8"?>
<testsuites time="99"><testsuite name="outer"><testsuite name="inner">
<testcase classname="shop.Cart" name="adds &amp; removes" time="1,204.5">
  <failure>time="3"</failure></testcase>
<testcase name="größe" time="0.25"/>
<testcase classname="shop.Cart" name="later"><skipped/></testcase>
</testsuite></testsuite></testsuites>
"""
NEXTFLOW = """\
task_id\tname\tstatus\tcpus\ttime\tmemory\tduration\trealtime\t%cpu
1\tTRIM (a)\tCOMPLETED\t4\t8h\t6 GB\t2h 1m\t1h 2m 3s\t380.5%
2\tSORT (a)\tCACHED\t1\t-\t-\t9.1s\t340ms\t99.0%
3\tSORT (b)\tABORTED\t1\t-\t-\t-\t-\t-
"""
SNAKEMAKE = "s\th:m:s\tmax_rss\tmean_load\tcpu_time\n93600.5000\t1 day, 2:00:00\tNA\t1.0\t3.0\n"
WORKLOAD = json.dumps(
    {
        "nb_res": 6,
        "jobs": [
            {"id": "a", "subtime": 3, "res": 2, "profile": "twice"},
            {"id": "killed", "subtime": 4, "walltime": 7, "res": 6, "profile": "wait"},
            {"id": "c", "subtime": 9.5, "walltime": 60, "res": 1, "profile": "compute"},
            {"id": "d", "subtime": 9, "walltime": -1, "res": 1, "profile": "compute"},
        ],
        "profiles": {
            "wait": {"type": "delay", "delay": 10.5},
            "twice": {"type": "composed", "repeat": 2, "seq": ["wait", "wait"]},
            "compute": {"type": "parallel_homogeneous", "cpu": 1e9, "com": 0},
        },
    }
)
SWF_STRETCHES = """\
; MaxNodes: 12 (8 4)
; MaxProcs: 24
1 50 0 90 4 -1 -1 4 200 2048 1 1 1 -1 1 -1 -1 -1
1 50 0 70 4 -1 -1 4 200 2048 2 1 1 -1 1 -1 -1 -1
1 -1 5 20 4 -1 -1 4 200 2048 3 1 1 -1 1 -1 -1 -1
2 65 0 10 2 -1 512 2 200 -1 2 1 1 -1 1 -1 1 -1
2 -1 5 15 2 -1 512 2 200 -1 4 1 1 -1 1 -1 1 -1
"""
SPANS = "job,started_at,finished_at\na,2026-03-28T23:00:00+01:00,2026-03-29T03:00:00.5+02:00\n"
INS2D = "2\n30 -1\n1 10 7 2 5 70\n2 30 4 1 1 120\n"
LENGTHS = 'Part Name,Width,Length,Qty,Rotate\nside,1-1/4",2\' 3 ½",2,no\ntop,254 mm,1.27m,1,yes\n'
PSPLIB = """\
****************
PRECEDENCE RELATIONS:
jobnr.    #modes  #successors   successors
   1        1          2           2   3
   2        1          1           4
   3        1          1           5
   4        1          1           5
   5        1          0
****************
REQUESTS/DURATIONS:
jobnr. mode duration  R 1  R 2
----------------
  1      1     0       0    0
  2      1     3       2    2
  3      1     2       1    1
  4      1     4       0    0
  5      1     0       0    0
****************
RESOURCEAVAILABILITIES:
  R 1  R 2
    4    2
****************
"""
WORKFLOW = """{"schemaVersion": "1.5", "workflow": {
"specification": {"tasks": [{"id": "a", "parents": []}, {"id": "b", "parents": ["a"]}]},
"execution": {"machines": [{"cpu": {"coreCount": 8}}], "tasks": [
  {"id": "b", "runtimeInSeconds": 10, "coreCount": 4},
  {"id": "a", "runtimeInSeconds": 1.5, "memoryInBytes": 4194304}]}}}"""
