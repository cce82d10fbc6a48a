import networkx as nx
import pytest
from oracles import random_connected, small_cases

import mlst_exact as mx
from mlst_exact.kernels._native import instruction_sets


def cover_search(graph, instructions, threads=1, **settings):
    start = nx.dfs_tree(graph, next(iter(graph))).to_undirected()
    options = {"instructions": instructions, "preprocess": False}
    return mx.solve(
        graph, method="cover-search", warm_start=start, threads=threads, options=options, **settings
    )


@pytest.mark.parametrize("instructions", instruction_sets())
def test_each_instruction_set_agrees_with_brute_force(instructions):
    for graph, optimum in small_cases():
        result = cover_search(graph, instructions)
        assert (result.status, result.value) == ("optimal", optimum)


@pytest.mark.parametrize(("size", "edges"), [(65, 60), (70, 250), (130, 2000), (390, 45000)])
def test_instruction_sets_and_threads_agree_past_one_word(size, edges):
    graph = random_connected(size, edges, size - 1)
    runs = [cover_search(graph, name, threads) for name in instruction_sets() for threads in (1, 3)]
    assert {(run.status, run.value) for run in runs} == {("optimal", runs[0].value)}


def test_known_domination_numbers_of_grids_and_kings():
    grid = nx.grid_2d_graph(7, 7)
    king = nx.strong_product(nx.path_graph(7), nx.path_graph(7))
    assert len(cover_search(grid, "best", 2).backbone) == 20
    assert len(cover_search(king, "best", 2).backbone) == 12


def test_a_stopped_search_keeps_a_valid_bound():
    result = cover_search(nx.grid_2d_graph(14, 14), "best", 2, time_limit=0.3)
    assert result.status == "feasible" and result.value <= 122 <= result.bound < 196


def test_memory_limit_ends_the_search_with_a_reason():
    result = mx.solve(
        nx.grid_2d_graph(50, 50),
        method="cover-search",
        warm_start="greedy-cds",
        options={"memory_mb": 1},
    )
    assert result.status == "feasible" and "memory" in result.reason
