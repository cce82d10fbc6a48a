"""The cover search on one thread with each instruction set, beside another installation."""

import argparse
import subprocess
import sys
from pathlib import Path

from compare import graph_files

RUN = """
import sys, time, warnings, mlst_exact as mx
warnings.simplefilter("ignore")
mx.solve([(v, (v + 1) % 30) for v in range(30)], method="cover-search")  # for its imports
graph, started = mx.read_graph(sys.argv[1]), time.process_time()
options = {"instructions": sys.argv[2]}
result = mx.solve(graph, method="cover-search", threads=1, options=options)
print(result.value, time.process_time() - started)
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", nargs="+", type=Path)
    parser.add_argument("--instructions", default="portable")
    parser.add_argument("--beside", type=Path, help="the python of that installation")
    parser.add_argument("--repeats", type=int, default=1, help="in turns; the fastest counts")
    arguments = parser.parse_args()
    for graph in graph_files(arguments.graphs):
        for name in arguments.instructions.split(","):
            pythons = list(filter(None, [sys.executable, arguments.beside]))
            runs = [
                subprocess.check_output([own, "-P", "-c", RUN, graph, name]).split()
                for own in pythons * arguments.repeats
            ]
            assert len({value for value, _ in runs}) == 1
            times = [float(seconds) for _, seconds in runs]
            least = (min(times[at :: len(pythons)]) for at in range(len(pythons)))
            print(graph.stem, name, *(f"{own:.2f} s" for own in least), flush=True)


if __name__ == "__main__":
    main()
