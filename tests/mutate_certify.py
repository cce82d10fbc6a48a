"""Deletes or weakens each check in certify/, one at a time, and reports those that no test misses.

    make mutants
    python tests/mutate_certify.py steiner forest

General mutation tools change messages and constants but delete no statements, which is the fault
that matters in a checker. Each mutant runs in a forked process, and no file is changed.
"""

import ast
import importlib
import multiprocessing
import os
import signal
import sys
from copy import deepcopy
from importlib.machinery import SourceFileLoader
from itertools import compress
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
# For each file of certify/, the tests that must miss its checks. They run once for each mutant.
TESTS = {
    "cover forest format_1 picks work": "cover_rules service_rules",
    "graph reductions": "reduction_rules service_rules",
    "steiner": "steiner_rules service_rules",
    "proof proof_format": "proof_files reduction_rules service_checks route_checks",
    "tree verify": "results proof_files plan_checks worth_checks",
    "__init__ hops plan talking terms verify_plan": "plan_checks service_checks worth_checks route_checks",
    "worth": "worth_checks",
    "audit nearest outages route_survey weak_spots": "audit",
    "parts service skipped": "service_checks worth_checks route_checks",
    "failures route_graph routed_cover routes suspects": "route_checks",
}
CHECKS = {
    "require",
    "take_free",
    "spend",
    "check_tree",
    "check_talking",
    "_check_claims",
    "_check_views",
    "check_plan",
    "check_no_plan",
    "check_serves_most",
    "check_limited",
    "_check_bound",
}
# What a comparison can slip to. Only the slips that accept more are made.
WIDER = {
    ast.Lt: [ast.LtE],
    ast.Gt: [ast.GtE],
    ast.Eq: [ast.LtE, ast.GtE],
}
NARROWER = {ast.LtE: [ast.Lt], ast.GtE: [ast.Gt], ast.NotEq: [ast.Lt, ast.Gt]}


def slips(test, wider):
    """Conditions that hold more often than this one, or else less often."""
    match test:
        case ast.UnaryOp(ast.Not(), operand):
            yield from (ast.UnaryOp(ast.Not(), slip) for slip in slips(operand, not wider))
        case ast.BoolOp(operator, values):
            for at, value in enumerate(values):
                for slip in (ast.Constant(wider), *slips(value, wider)):
                    yield ast.BoolOp(operator, [*values[:at], slip, *values[at + 1 :]])
        case ast.Compare(comparators=[ast.Constant(str())]):
            pass  # words have no order to slip along
        case ast.Compare(left, operators, right):
            for at, operator in enumerate(operators):
                for other in (WIDER if wider else NARROWER).get(type(operator), ()):
                    changed = [*operators[:at], other(), *operators[at + 1 :]]
                    yield ast.Compare(left, changed, right)
                if isinstance(operator, ast.LtE | ast.GtE if wider else ast.Lt | ast.Gt):
                    rises = isinstance(operator, ast.LtE | ast.Gt)
                    moved = ast.BinOp(right[at], ast.Add(), ast.Constant(1 if rises else -1))
                    yield ast.Compare(left, operators, [*right[:at], moved, *right[at + 1 :]])
            if len(operators) == 2 and wider:
                yield ast.Compare(left, operators[:1], right[:1])
                yield ast.Compare(right[0], operators[1:], right[1:])


def replacements(node):
    match node:
        case ast.Expr(ast.Yield() | ast.YieldFrom()):
            yield ast.Pass()
        case ast.Raise():
            yield ast.Pass()
        case ast.Expr(ast.Call(ast.Name(name) | ast.Attribute(attr=name), arguments) as call):
            if name in CHECKS:
                yield ast.Pass()
            if name == "require":
                for slip in slips(arguments[0], wider=True):
                    yield ast.Expr(ast.Call(call.func, [slip, *arguments[1:]], []))
        case ast.If(test, body, otherwise) if isinstance(body[-1], ast.Raise):
            yield from (ast.If(slip, body, otherwise) for slip in slips(test, wider=False))
        case ast.Assign(targets, value) if ast.unparse(targets[0]).startswith("is_"):
            for slip in slips(value, wider=targets[0].id != "is_split"):
                yield ast.Assign(targets, slip)


def mutants(path):
    tree = ast.parse(path.read_text())
    for position, node in enumerate(ast.walk(tree)):
        for replacement in replacements(node):
            mutant = deepcopy(tree)
            twin = list(ast.walk(mutant))[position]
            twin.__class__ = type(replacement)
            twin.__dict__ |= vars(deepcopy(replacement))
            summary = ast.unparse(ast.fix_missing_locations(twin)).splitlines()[0]
            yield f"{path.name}:{node.lineno}: {summary}", ast.unparse(mutant)


def passes(path, source):
    if child := os.fork():
        return os.waitpid(child, 0)[1] == 0
    signal.alarm(60)
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    original = SourceFileLoader.get_code
    SourceFileLoader.get_code = lambda loader, name: (
        compile(source, path, "exec") if Path(loader.path) == path else original(loader, name)
    )
    plugins = ["-p", "no:cacheprovider", "-p", "no:xdist", "-p", "no:hypothesispytest"]
    names = next(tests for files, tests in TESTS.items() if path.stem in files.split())
    tests = [ROOT / f"tests/certify/test_{name}.py" for name in names.split()]
    os._exit(pytest.main(["-x", "-q", "--tb=no", *plugins, *map(str, tests)]))


def main():
    for name in ("networkx", "numpy", "hypothesis"):  # once, and not in each mutant
        importlib.import_module(name)
    paths = sorted((ROOT / "mlst_exact/certify").glob("*.py"))
    paths = [path for path in paths if path.stem in sys.argv[1:] or not sys.argv[1:]]
    for path in paths:
        if not passes(path, path.read_text()) or passes(path, "raise ImportError"):
            sys.exit(f"the tests of {path.name} must pass as they are, on this checkout")
    cases = [(path, *own) for path in paths for own in mutants(path)]
    with multiprocessing.get_context("fork").Pool() as pool:
        verdicts = pool.starmap(passes, [(path, source) for path, _, source in cases], chunksize=1)
    survivors = [own[1] for own in compress(cases, verdicts)]
    for description in survivors:
        print("survived:", description)
    print(f"{len(cases)} mutants, {len(survivors)} survived")
    sys.exit(bool(survivors))


if __name__ == "__main__":
    main()
