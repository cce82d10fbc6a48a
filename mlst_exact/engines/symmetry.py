"""The automorphisms of an instance, for branching on orbits. Any subset of them is safe to use."""

from importlib.util import find_spec

import numpy as np

from mlst_exact.kernels._native import Budget
from mlst_exact.problem.arrays import Ints, edge_keys
from mlst_exact.problem.instance import Instance

MOST_ENTRIES = 1 << 19  # of all permutations together
MOST_ROUNDS = 12


def _colours(instance: Instance) -> Ints:
    return np.unique(
        4 * instance.weights + 2 * ~instance.served + instance.forced_leaves, return_inverse=True
    )[1]


def may_be_symmetric(instance: Instance) -> bool:
    """False if colour refinement tells all undecided vertices apart, which spares most graphs the
    import of bliss; or if that is not installed."""
    if not find_spec("pybliss"):
        return False
    undecided = ~instance.costless & ~instance.forced_leaves
    colours, marks = (
        _colours(instance),
        np.random.default_rng(0).integers(1 << 40, size=instance.size),
    )
    for _ in range(MOST_ROUNDS):
        around = np.add.reduceat(marks[colours[instance.heads]], instance.offsets[:-1])
        colours = np.unique(around * instance.size + colours, return_inverse=True)[1]
        if np.bincount(colours[undecided]).max(initial=0) < 2:
            return False
    return True


def _generators(instance: Instance, budget: Budget) -> list[Ints]:
    import pybliss

    graph, found = pybliss.Graph(), list[Ints]()
    for colour in _colours(instance).tolist():
        graph.add_vertex(colour)
    for u, v in instance.edges.tolist():
        graph.add_edge(u, v)
    graph.find_automorphisms(
        pybliss.Stats(),
        lambda _, images: found.append(images.astype(int)),
        lambda: budget.must_stop(),
    )
    return found


def _is_automorphism(instance: Instance, images: Ints) -> bool:
    keys = np.sort(edge_keys(instance.size, images[instance.edges]))
    colours, own_keys = _colours(instance), edge_keys(instance.size, instance.edges)
    return np.array_equal(keys, own_keys) and np.array_equal(colours[images], colours)


def automorphisms(instance: Instance, budget: Budget) -> list[list[int]]:
    """The shortest products of the group's generators, without the identity."""
    generators = _generators(instance, budget)
    # "Optimal" should rest on no library.
    if not all(_is_automorphism(instance, images) for images in generators):
        raise RuntimeError("internal error: a permutation is no automorphism")
    products: list[Ints] = [np.arange(instance.size)]
    seen = {products[0].tobytes()}
    for product in products:
        if len(products) * instance.size > MOST_ENTRIES or budget.must_stop():
            break
        for images in (generator[product] for generator in generators):
            if images.tobytes() not in seen:
                seen.add(images.tobytes())
                products.append(images)
    return [images.tolist() for images in products[1 : 1 + MOST_ENTRIES // instance.size]]
