"""Other solvers read what `export` writes. `.ci/run` installs CBC and GLPK."""

import re
import shutil
import subprocess

import highspy
import networkx as nx
import pyscipopt
import pytest
from click.testing import CliRunner
from oracles import ROOT

from mlst_exact.cli.main import commands

VALLEY = ROOT / "examples/valley.txt"


def highs(path):
    solver = highspy.Highs()
    solver.silent()
    solver.readModel(str(path))
    solver.run()
    return solver.getObjectiveValue()


def scip(path):
    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(str(path))
    model.optimize()
    return model.getObjVal()


def output_of(program, *arguments):
    if not shutil.which(program):
        pytest.skip(f"{program} is not installed")
    return subprocess.check_output([program, *map(str, arguments)], text=True)


def cbc(path):
    return float(re.search(r"Objective value: +(\S+)", output_of("cbc", path, "solve"))[1])


def glpk(path):
    kind = "--lp" if path.suffix == ".lp" else "--freemps"
    output_of("glpsol", kind, path, "-o", report := path.with_suffix(".txt"))
    return float(re.search(r"objective = (\S+)", report.read_text())[1])


def export(*arguments):
    return CliRunner().invoke(commands, ["export", *map(str, arguments)])


@pytest.mark.parametrize("solver", [highs, scip, cbc, glpk])
@pytest.mark.parametrize("suffix", [".lp", ".mps"])
def test_every_solver_finds_the_optimum(solver, suffix, tmp_path, write):
    def optimum(*arguments):
        done = export(*arguments, "--output", path := tmp_path / f"model{suffix}")
        remark = path.read_text().splitlines()[0][2:]
        assert done.exit_code == 0 and remark in done.stderr
        power = re.search(r"times (1e-?\d+)", remark)
        return solver(path) * (-1 if "negated" in remark else 1) / float(power[1] if power else 1)

    assert optimum(VALLEY) == pytest.approx(13)
    names = [letter * 45 for letter in "abcde"]
    edges = "".join(f"{names[u]} {names[v]}\n" for u, v in nx.wheel_graph(5).edges)
    wheel = write(edges)
    assert optimum(wheel, "--objective", "min-leaves", "--flow", "multi") == pytest.approx(2)
    assert optimum(wheel, "--force-leaves", names[0]) == pytest.approx(3)
    for scale in (0, 1e-9, 1e25):
        rows = zip(names, [0, 2, -3, 4, 5], strict=True)
        weights = write("".join(f"{name} {w * scale}\n" for name, w in rows), "weights.txt")
        assert optimum(wheel, "--weights", weights) == pytest.approx(11 * scale, rel=1e-6, abs=0)


def test_a_model_with_lazy_rows_is_not_exported(tmp_path):
    done = export(VALLEY, "--formulation", "directed", "-o", tmp_path / "m.lp")
    assert done.exit_code == 2 and "incomplete" in done.stderr and not list(tmp_path.iterdir())
