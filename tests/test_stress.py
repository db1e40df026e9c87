"""A slice of scripts/stress.py, and a check of the brute force that judges it."""

import subprocess
import sys

import numpy as np
from commands import ROOT
from truth import random_instance
from truth_rules import optimum


def test_no_stall_and_no_false_claim_on_generated_instances():
    command = [sys.executable, ROOT / "scripts/stress.py", "--count", "100", "--workers", "1"]
    ran = subprocess.run(command, capture_output=True, text=True, check=False)
    assert ran.returncode == 0 and "100 instances, 0 faults" in ran.stdout, ran.stdout + ran.stderr


def test_the_brute_force_finds_a_plan_exactly_when_there_is_one(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "scripts")
    from brute_force import NO, YES, has_plan_below

    rng = np.random.default_rng(0)
    for trial in range(40):
        largest = [6, 10**12][trial % 4 // 2]
        shape = {"capacity": largest, "tallest": largest, "clusters": 1 + trial % 3}
        instance = random_instance(rng, trial % 2, items=5, equal=trial % 5, **shape)
        best = optimum(instance)
        assert [has_plan_below(instance, best + more, 10**7) for more in (0, 1)] == [NO, YES]
