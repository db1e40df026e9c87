"""DataFrames, graphs, and the formats that state their own dependencies."""

import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from samples import read, refusal, rows
from samples_of_exports import PSPLIB, WORKFLOW

import mcsopt
from mcsopt import InputError, Instance


def edges_of(jobs):
    after = jobs.rules.after
    return {(jobs.id_of(u), jobs.id_of(v)) for u, v in zip(after.earlier, after.later, strict=True)}


def test_a_frame_of_jobs_with_an_index_times_gaps_and_lists():
    frame = pd.DataFrame(
        {
            "runtime": pd.to_timedelta(["90s", "1h", "0.5s"]),
            "cpus": [1, 2, 4],
            "submit": pd.to_datetime(["2026-01-01 10:00", None, "2026-01-01 10:01"]),
            "gpus": [1, None, 0],
            "after": [[], ("a",), np.array(["a", "b"])],
        },
        index=["a", "b", "c"],
    )
    hints = {"release_column": "submit", "after_column": "after", "resources": {"gpus": 1}}
    jobs = mcsopt.read_jobs(frame, machines=4, **hints)
    assert rows(jobs) == [("a", "90", "1"), ("b", "3600", "2"), ("c", "0.5", "4")]
    assert edges_of(jobs) == {("a", "b"), ("a", "c"), ("b", "c")}
    assert jobs.rules.releases.tolist() == [0, 0, 600]
    assert jobs.rules.resources[0].demands.tolist() == [1, 0, 0]


def test_a_frame_of_rectangles():
    frame = pd.DataFrame({"width": np.float32([0.1, 2]), "height": [3, 4], "qty": [2, 1]})
    assert [row[1:] for row in rows(mcsopt.read_rectangles(frame, width=5))] == [
        *[("0.1", "3")] * 2,
        ("2", "4"),
    ]
    with pytest.raises(InputError, match="the DataFrame, row 2, column 'height'"):
        mcsopt.read_rectangles(frame.assign(height=[3, None]), width=5)


@pytest.mark.parametrize("seed", range(12))
def test_chains_and_cycles_agree_with_networkx(seed):
    graph = nx.relabel_nodes(nx.gnp_random_graph(9, 0.13, seed, directed=True), lambda n: f"j{n}")
    ids, durations = sorted(graph, reverse=True), np.random.default_rng(seed).integers(1, 9, 9)
    for after in (graph, graph.edges, graph.pred, {job: list(graph.pred[job]) for job in graph}):
        keywords = {"machines": 9, "ids": ids, "after": after}
        if not nx.is_directed_acyclic_graph(graph):
            with pytest.raises(InputError, match="cycle"):
                Instance.of_jobs(durations, [1] * 9, **keywords)
            continue
        assert edges_of(Instance.of_jobs(durations, [1] * 9, **keywords)) == set(graph.edges)
    if nx.is_directed_acyclic_graph(graph):
        length = dict(zip(ids, durations, strict=True))
        chains = nx.DiGraph()
        edges = [*graph.edges, *((job, "end") for job in graph)]
        chains.add_weighted_edges_from((u, v, length[u]) for u, v in edges)
        result = mcsopt.schedule(durations, [1] * 9, method="list", **keywords)
        assert result.objective == result.lower_bound == nx.dag_longest_path_length(chains)


@pytest.mark.parametrize(
    ("after", "words"),
    [
        (nx.Graph([(0, 1)]), "no directions"),
        (nx.Graph([(0, 1)]).edges, "no directions"),
        (nx.DiGraph([(0, "b")]), "no job has the id 'b'; name the jobs with ids="),
        ({1: 0}, "expected a list of ids for 1"),
    ],
)
def test_graphs_that_are_refused(after, words):
    with pytest.raises(InputError, match=words):
        Instance.of_jobs([1, 1], [1, 1], machines=1, after=after)


def test_psplib_and_patterson_bring_their_capacities_and_dependencies(tmp_path):
    (tmp_path / "p.rcp").write_text(
        "5 2\n4 2\n0 0 0 2 2\n3\n3 2 2 1 4\n2 1 1 1 5\n4 0 0 1 5\n0 0 0 0\n"
    )
    for jobs in (read(PSPLIB, machines=None), mcsopt.read_jobs(tmp_path / "p.rcp")):
        assert rows(jobs) == [("2", "3", "2"), ("3", "2", "1"), ("4", "4", "0")]
        assert (jobs.capacities.tolist(), edges_of(jobs)) == ([4], {("2", "4")})
        assert jobs.rules.resources[0].capacities.tolist() == [2]
        assert mcsopt.solve(jobs, method="list").objective == 7
    assert read(PSPLIB, resources={"R2": 9}).rules.resources[-1].capacities.tolist() == [9]
    assert "non-renewable" in refusal(PSPLIB.replace("R 2\n    4", "N 1\n    4"))


def test_wfcommons_in_both_layouts():
    tasks = [
        {"name": "a", "runtime": 1.5, "parents": []},
        {"name": "b", "runtime": 10, "cores": 4, "parents": ["a"]},
    ]
    older = {
        "schemaVersion": "1.3",
        "workflow": {"tasks": tasks, "machines": [{"cpu": {"count": 8}}]},
    }
    for content in (WORKFLOW, json.dumps(older)):
        jobs = read(content, machines=None)
        assert rows(jobs) == [("a", "1.5", "1"), ("b", "10", "4")]
        assert (jobs.capacities.tolist(), edges_of(jobs)) == ([8], {("a", "b")})
    assert read(WORKFLOW, resources={"memory": "1G"}).rules.resources[0].demands.tolist() == [4, 0]
    assert "'a' has no runtimeInSeconds" in refusal(WORKFLOW.replace("execution", "other"))
