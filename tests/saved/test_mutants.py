"""An edited result is refused with a clear message, or is still true. No command crashes on it."""

import json
import random
from pathlib import Path

import pytest
from commands import run
from truth_saved import assert_true

import mcsopt
from mcsopt import Instance
from mcsopt.reading.saved.result import load_verified

MUTANTS = 250
KEYS = ["end", "spacing", "rotated", "rotate", "deadline", "sheet_height", "head", "probes", "x"]
ODD_VALUES = [
    *("0", "-1", "1", "2", "0.5", "1e3", "1e-12", "1e999", "NaN", "-0.0", "true", "false", "null"),
    *(str(4 * 10**18), str(2**63), str(-(2**63)), str(10**17), str(10**40)),
    *('""', '"1"', '"area"', '"cp-sat"', '"\\ud800"', '"\\u0000<"', "[]", "[1]", "{}", '{"a": 1}'),
    "[" * 600 + "]" * 600,
]


def queue(**rules):
    ids, commands = list("abcd"), ["true"] * 4
    return Instance.of_jobs(
        [2, 1.5, 3, 2], [2, 2, 1, 2], machines=3, ids=ids, commands=commands, unit="hours", **rules
    )


def parts(**rules):
    return Instance.of_rectangles([6, 6, 3, 7], [6, 5, 6, 2], width=10, ids=list("abcd"), **rules)


def on_a_solver_s_word():
    result = mcsopt.schedule([2, 2, 3], [1, 1, 1], machines=2, time_limit=0)
    certified = {"value": 3, "source": "longest", "certificate": {}}
    bound = result.bound._replace(source="cp-sat", certificate={"certified": certified})
    return mcsopt.Result(result.plan, bound, "exact")


HONEST = {
    "prices": lambda: mcsopt.schedule([3] * 5, [4] * 5, machines=10, time_limit=0),
    "solver": on_a_solver_s_word,
    "queue": lambda: mcsopt.solve(
        queue(
            resources={"gpus": ([1, 0, 2, 1], 2)}, releases=[0, 1, 0, 1], after=[[], [0], [], []]
        ),
        time_limit=0,
    ),
    "deadline": lambda: mcsopt.size(queue(), deadline=3.25, time_limit=0).result,
    "cut list": lambda: mcsopt.solve(
        parts(rotate=[1, 0, 1, 1], spacing=0.5, margin=1, guillotine=True), time_limit=0
    ),
    "sheets": lambda: mcsopt.size(parts(guillotine=True), height=8.5, time_limit=0).result,
    "refuted": lambda: mcsopt.schedule([9, 10, 8, 3], [5, 5, 4, 11], machines=12, method="exact"),
    "busy": lambda: mcsopt.solve(
        Instance.of_jobs(
            [2, 3, 2],
            [2, 2, 1],
            machines=2,
            clusters=2,
            fixed=[1, None, None],
            allowed=[0, 0, None],
        ),
        time_limit=0,
    ),
    "stock": lambda: mcsopt.cut(
        [6, 6, 3, 7],
        [6, 5, 6, 2],
        stock=[mcsopt.Stock(10, 8, cost=2.5), mcsopt.Stock(7, 7, quantity=1, margin=0.5)],
        rotate=[1, 0, 1, 1],
        kerf=0.5,
        max_stages=2,
    ),
    "bars": lambda: mcsopt.cut([4, 4, 4, 3], None, stock=[10, 7], keep_column={"n": list("abcd")}),
}


class Pairs(list):
    """A JSON object that may hold a key twice."""


class Raw(str):
    """JSON text."""


def dumps(value):
    if isinstance(value, Pairs):
        return "{" + ", ".join(f"{json.dumps(key)}: {dumps(part)}" for key, part in value) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(dumps, value)) + "]"
    return value if isinstance(value, Raw) else json.dumps(value)


def slots(value):
    """Each place that holds a value, as its container and its position."""
    for position, entry in enumerate(value if isinstance(value, list) else ()):
        yield value, position
        yield from slots(entry[1] if isinstance(value, Pairs) else entry)


def mutant(text, rng):
    document = json.loads(text, object_pairs_hook=Pairs)
    for _ in range(rng.choice([1, 1, 2])):
        holder, position = rng.choice(list(slots(document)))
        key, old = holder[position] if isinstance(holder, Pairs) else (None, holder[position])
        new, edit = Raw(rng.choice(ODD_VALUES)), rng.choice("ccccnnnnadr")
        if edit == "n" and type(old) in (int, float):
            new = rng.choice([old + 1, old - 1, old + 0.5, 2 * old, old // 2])
        if edit == "d":
            del holder[position]
        elif edit == "a":
            added = rng.choice([new, Raw(dumps(old))])
            holder.append(added if key is None else (rng.choice(KEYS), added))
        elif edit == "r":
            holder.insert(position, old if key is None else (key, rng.choice([new, old])))
        else:
            holder[position] = new if key is None else (key, new)
    return dumps(document)


def honest_text(name, folder):
    if name == "released sheets":
        return (Path(__file__).parent.parent / "writing/saved/format_2_sheets.json").read_text()
    mcsopt.save(HONEST[name](), folder / "honest.json")
    return (folder / "honest.json").read_text()


def run_other_commands(problem, path, honest, drawn):
    """`run` lets no exception pass for a refusal: an unforeseen one has its own status."""
    start = [] if problem == "cut" else [[problem, honest, "--start", path, "--time-limit", 0]]
    extra = ["--cuts", path.with_suffix(".tsv")] if '"guillotine": true' in path.read_text() else []
    for command in (
        ["export", path, "-o", path.with_suffix(".csv"), *extra],
        ["plot", path, "-o", path.with_suffix(drawn)],
        *start,
        [problem, path, "--time-limit", 0],
    ):
        ran = run(*command)
        assert ran.status in (0, 1, 2) and "Traceback" not in ran.err, (command, ran.err)
        assert "internal" not in ran.err, (command, ran.err)


@pytest.mark.parametrize("name", [*HONEST, "released sheets"])
def test_a_mutant_is_refused_or_still_true(name, tmp_path):
    text, rng, path = honest_text(name, tmp_path), random.Random(name), tmp_path / "mutant.json"
    honest, problem, passed = tmp_path / "honest.json", json.loads(text)["problem"], 0
    honest.write_text(text)
    assert_true(text, mcsopt.load(honest).instance, certified=True)
    for number in range(MUTANTS):
        path.write_text(edited := mutant(text, rng))
        try:
            result, verdict = load_verified(path)
        except mcsopt.McsoptError as error:
            assert str(error).startswith(f"{path}: "), edited
            assert len(str(error).encode().splitlines()) == 1 and len(str(error)) < 600, edited
            if number % 10 == 0:
                run_other_commands(problem, path, honest, ".html")
        else:
            assert_true(edited, result.instance, verdict.certified)
            run_other_commands(problem, path, honest, ".html" if passed else ".svg")
            passed += 1
    assert 0 < passed < MUTANTS / 2
