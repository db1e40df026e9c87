"""Every rule of the table has all its parts. A new rule needs a sample here."""

from dataclasses import fields, replace
from fractions import Fraction

import numpy as np
import pytest

import mcsopt
from mcsopt import InputError, Instance, Plan, VerificationError
from mcsopt.checks.rules import CHECKS
from mcsopt.cli import commands
from mcsopt.methods import METHODS, methods_for
from mcsopt.problem.rule_table import FRAMED, LIMITS, RELEASES, RULES
from mcsopt.problem.rules import Rules, in_force
from mcsopt.reading.hints import HINT_NAMES
from mcsopt.reading.saved.instance import RULE_READERS
from mcsopt.writing.result_file import RULE_WRITERS

# For each rule, a value that the plan of `broken_plan` does not obey.
SAMPLES = {
    "rotate": [False, True, True, True, True],
    "guillotine": True,
    "spacing": 1,
    "margin": 1,
    "resources": {"gpus": ([1, 1], 1)},
    "releases": [0, 3],
    "after": [[], [0]],
    "fixed": [None, 1.5],
    "allowed": [[0, 1], [1]],
    "height": Fraction("2.5"),
    "deadline": Fraction("2.5"),
}
each_rule = pytest.mark.parametrize("rule", RULES, ids=lambda rule: rule.keyword)


def sample(rule):
    value = SAMPLES[rule.keyword]
    given = {} if rule in LIMITS else {rule.keyword: value}
    if rule.problem == "schedule":
        instance = Instance.of_jobs([2, 2], [1, 1], machines=[2, 2], **given)
    else:
        instance = Instance.of_rectangles([1, 1, 2, 1, 1], [2, 2, 1, 2, 1], width=5, **given)
    return instance.with_limit(value) if rule in LIMITS else instance


def broken_plan(instance):
    """Two jobs at once, or a pinwheel whose first part is turned if the instance lets any."""
    if not instance.contiguous:
        return Plan.of_jobs(instance, [0, 1])
    if instance.rules.turnable is None:
        instance = replace(instance, widths=[2, 1, 2, 1, 1], heights=[1, 2, 1, 2, 1])
    rotated = None if instance.rules.turnable is None else [1, 0, 0, 0, 0]
    return Plan.of_rectangles(instance, [1, 3, 2, 1, 2], [0, 0, 2, 1, 1], rotated=rotated)


def test_every_rule_has_a_field_a_check_and_a_saved_form():
    assert {rule.field for rule in RULES} == {field.name for field in fields(Rules)}
    assert set(RULES) == set(CHECKS) == set(RULE_WRITERS) == set(RULE_READERS)


@each_rule
def test_a_rule_has_its_flag_and_its_keyword_for_files(rule):
    options = commands.commands["size"].params
    assert rule.flag in {name for option in options for name in option.opts}
    assert rule.hint in HINT_NAMES or rule in LIMITS


@each_rule
def test_the_check_refuses_a_plan_that_breaks_only_this_rule(rule):
    plan = broken_plan(sample(rule))
    assert plan.instance.rules.in_force == (rule,)
    with pytest.raises(VerificationError):
        mcsopt.verify(plan)
    lenient = Rules() if plan.rotated is None else Rules(turnable=np.ones(len(plan), bool))
    mcsopt.verify(replace(plan, instance=replace(plan.instance, rules=lenient)))


@each_rule
def test_a_rule_comes_back_from_a_saved_result(rule, tmp_path):
    first, second = tmp_path / "first.json", tmp_path / "second.json"
    mcsopt.save(mcsopt.solve(sample(rule), time_limit=0), first)
    loaded = mcsopt.load(first)
    assert loaded.instance.rules.in_force == (rule,)
    mcsopt.save(loaded, second)
    assert first.read_text() == second.read_text()
    assert f'"{rule.saved_key}":' in first.read_text()


@each_rule
def test_a_method_is_not_handed_a_rule_that_it_does_not_name(rule):
    instance = sample(rule)
    for name, method in METHODS.items():
        if rule.problem in method.problems and rule not in (*method.rules, *FRAMED):
            assert name not in methods_for(instance)
            with pytest.raises(InputError, match=f"does not take {rule.words}"):
                mcsopt.solve(instance, method=name)


def test_a_rule_that_nothing_names_yet_is_safe(monkeypatch):
    unknown = replace(RELEASES, words="a new rule")
    monkeypatch.setattr(in_force, "RULES", (unknown,))
    plain = Instance.of_jobs([4, 4], [1, 1], machines=2)
    instance = plain.derived(rules=Rules(releases=np.array([0, 0])))
    assert (plain.height_step, plain.kinds.tolist()) == (4, [0, 0])
    assert (instance.height_step, instance.kinds.tolist()) == (1, [0, 1])
    assert methods_for(instance) == []
    with pytest.raises(InputError, match="the search does not take a new rule"):
        instance.rules.require_within("the search", RELEASES)
