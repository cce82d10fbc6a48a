"""Time to read an edge list of a million vertices, beside an installed release."""

import argparse
import sys
import tempfile
from pathlib import Path

from responsiveness import generated, timed

READ = """
import sys, time
from mlst_exact.formats.reading import read_network
started = time.perf_counter()
read_network(sys.argv[1])
print(time.perf_counter() - started)
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--release", type=Path, required=True, help="the python of a release")
    parser.add_argument("--vertices", type=int, default=1_000_000)
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        numbers = generated(Path(folder), arguments.vertices)
        names = Path(folder) / "names.csv"
        rows = (f"site{v},site{v * 7 // 11},{v % 97}.5\n" for v in range(1, arguments.vertices))
        names.write_text("source,target,km\n" + "".join(rows))
        for path in (numbers, names):
            runs = [
                [
                    float(timed(python, "-P", "-c", READ, path)[2])
                    for python in (sys.executable, arguments.release)
                ]
                for _ in range(arguments.repeats)
            ]
            ours, theirs = map(min, zip(*runs, strict=True))
            print(f"{path.name}: {ours:.2f} s, release {theirs:.2f} s, ratio {ours / theirs:.2f}")


if __name__ == "__main__":
    main()
