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
import time
from copy import deepcopy
from importlib.machinery import SourceFileLoader
from itertools import compress
from pathlib import Path

import pytest
from hypothesis import Phase, settings

ROOT = Path(__file__).resolve().parents[1]
CERTIFY = ROOT / "mlst_exact/certify"
# Imported once, and not in each mutant.
LIBRARIES = "click", "networkx", "numpy", "scipy.sparse.csgraph", "scipy.spatial", "pyproj"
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
            lines = {(str(path), line) for line in range(node.lineno, node.end_lineno + 1)}
            yield f"{path.name}:{node.lineno}: {summary}", ast.unparse(mutant), lines


def tests_of(path):
    return next(tests for files, tests in TESTS.items() if path.stem in files.split())


def run_tests(names, plugin):
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    plugins = ["-p", "no:cacheprovider", "-p", "no:xdist", "-p", "no:hypothesispytest"]
    tests = [str(ROOT / f"tests/certify/test_{name}.py") for name in names.split()]
    return pytest.main(["-x", "-q", "--tb=no", *plugins, *tests], [plugin])


class Survey:
    """Notes each test's time, and the lines at which it saw a checker raise, yield or return."""

    def __init__(self):
        self.seconds, self.exits = {}, {}

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_call(self, item):
        exits, folder = self.exits.setdefault(item.nodeid, set()), str(CERTIFY)

        def trace(frame, event, _):
            if not frame.f_code.co_filename.startswith(folder):
                return None
            frame.f_trace_lines = False
            if event != "call":
                exits.add((frame.f_code.co_filename, frame.f_lineno))
            return trace

        started = time.perf_counter()
        sys.settrace(trace)
        try:
            return (yield)
        finally:
            sys.settrace(None)
            self.seconds[item.nodeid] = time.perf_counter() - started

    def plan(self, lines):
        """The tests likeliest to miss a check on these lines, and the seconds that mean a hang."""
        likeliest = (test for test in self.exits if self.exits[test] & lines)
        return sorted(likeliest, key=self.seconds.get), 60 + 3 * round(sum(self.seconds.values()))


def surveyed(names):
    survey = Survey()
    return None if run_tests(names, survey) else survey


class Hurry:
    """Runs some tests first, and shrinks no failure. A survivor still meets every test."""

    def __init__(self, first):
        self.ranks = {test: rank for rank, test in enumerate(first)}

    def pytest_configure(self):
        settings.register_profile("mutants", settings(), phases=[Phase.explicit, Phase.generate])
        settings.load_profile("mutants")

    def pytest_collection_modifyitems(self, items):
        items.sort(key=lambda item: self.ranks.get(item.nodeid, len(self.ranks)))


def passes(path, source, first, patience):
    if child := os.fork():
        return os.waitpid(child, 0)[1] == 0
    signal.alarm(patience)
    original = SourceFileLoader.get_code
    SourceFileLoader.get_code = lambda loader, name: (
        compile(source, path, "exec") if Path(loader.path) == path else original(loader, name)
    )
    os._exit(run_tests(tests_of(path), Hurry(first)))


def main():
    for name in LIBRARIES:
        importlib.import_module(name)
    paths = sorted(CERTIFY.glob("*.py"))
    paths = [path for path in paths if path.stem in sys.argv[1:] or not sys.argv[1:]]
    groups = sorted(set(map(tests_of, paths)))
    with multiprocessing.get_context("fork").Pool(maxtasksperchild=1) as pool:
        surveys = dict(zip(groups, pool.map(surveyed, groups, chunksize=1), strict=True))
        for names in (names for names in groups if not surveys[names]):
            sys.exit(f"these tests must pass as they are: {names}")

        def passing(cases):
            jobs = [
                (path, source, *surveys[tests_of(path)].plan(lines))
                for path, source, lines in cases
            ]
            return pool.starmap(passes, jobs, chunksize=1)

        one_of_each = {tests_of(path): path for path in paths}.values()
        if not all(passing((path, path.read_text(), set()) for path in one_of_each)):
            sys.exit("the tests fail without any mutation, so they would seem to catch every one")
        if any(passing((path, "raise ImportError", set()) for path in paths)):
            sys.exit("the tests must run on this checkout")
        cases = [(path, *own) for path in paths for own in mutants(path)]
        verdicts = passing((path, source, lines) for path, _, source, lines in cases)
    survivors = [own[1] for own in compress(cases, verdicts)]
    for description in survivors:
        print("survived:", description)
    print(f"{len(cases)} mutants, {len(survivors)} survived")
    sys.exit(bool(survivors))


if __name__ == "__main__":
    main()
