"""The time and the memory of each file of a plan, at two sizes. Each is written in a process of its own."""

import argparse
import ctypes
import os
import re
import shutil
import tempfile
import time
import warnings
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
from scipy.spatial import Delaunay

import mlst_exact as mx

ENDINGS = (".csv", ".geojson", ".gpkg", ".kml", ".xlsx", ".html")


def radio(size: int, rng: np.random.Generator) -> mx.Plan:
    """Seven in ten sites lie in towns, and one in five is a mast."""
    side = size**0.5 * 200
    points, towns, inside = (
        rng.random((size, 2)) * side,
        rng.random((size // 500, 2)) * side,
        size * 7 // 10,
    )
    points[:inside] = rng.normal(towns[rng.integers(len(towns), size=inside)], 900)
    sites = nx.Graph(crs="EPSG:32632")
    for site, (x, y) in enumerate((points + np.array([450_000, 5_200_000])).tolist()):
        sites.add_node(f"S{site}", x=x, y=y, kind="home" if site % 5 else "mast")
    roles = {
        "serve": "kind=home",
        "candidates": "kind=mast",
        "gateways": ["S0"],
        "unreachable": "skip",
    }
    return mx.plan(sites, radius=1500, access=600, time_limit=3, **roles)


def fibre(size: int, rng: np.random.Generator) -> mx.Plan:
    points = rng.random((size, 2)) * size**0.5 / 100 + (8, 46)
    graph = nx.Graph()
    graph.add_nodes_from(
        (site, {"lon": x, "lat": y}) for site, (x, y) in enumerate(points.tolist())
    )
    for a, b in Delaunay(points).simplices[:, :2].tolist():
        graph.add_edge(a, b, km=min(100 * float(np.hypot(*points[a] - points[b])), 2))
    return mx.plan(graph, reach=3, unreachable="skip", time_limit=3)


def _kilobytes(name: str) -> int:
    return int(re.findall(rf"{name}:\s*(\d+)", Path("/proc/self/status").read_text())[0])


def measured(plan: mx.Plan, path: Path) -> tuple[float, float, float]:
    """Seconds, the megabytes that the process takes beyond the plan, and those of the file."""
    reading, writing = os.pipe()
    if not (child := os.fork()):
        ctypes.CDLL(None).malloc_trim(0)  # or the writer would use what the solve has freed, unseen
        Path("/proc/self/clear_refs").write_text("5")
        before, started = _kilobytes("VmRSS"), time.perf_counter()
        mx.write_result(plan, path)
        os.write(
            writing,
            f"{time.perf_counter() - started} {(_kilobytes('VmHWM') - before) / 1e3}".encode(),
        )
        os._exit(0)
    os.close(writing)
    os.waitpid(child, 0)
    seconds, memory = map(float, os.read(reading, 100).split())
    return seconds, memory, path.stat().st_size / 1e6


def seconds_until_used(page: Path) -> float:
    """From opening it, offline in Chromium, until it has answered a search and a click on a row."""
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
        tab, started = browser.new_context(offline=True).new_page(), time.perf_counter()
        tab.goto(page.resolve().as_uri())
        tab.fill("#search", "99")
        tab.click("#rows tbody tr")
        tab.wait_for_selector("#chosen strong")
        return time.perf_counter() - started


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sites", type=int, default=10_000, help="and ten times as many")
    parser.add_argument("--keep", type=Path, help="a folder for the files")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as scratch:
        for kind in (radio, fibre):
            figures = []
            for size in (arguments.sites, 10 * arguments.sites):
                plan, stem = kind(size, np.random.default_rng(0)), f"{kind.__name__}{size}"
                figures.append(
                    [measured(plan, Path(arguments.keep or scratch, stem + own)) for own in ENDINGS]
                )
            small, large = (pd.DataFrame(own, ENDINGS, ["s", "MB", "file MB"]) for own in figures)
            table = pd.concat({"small": small, "large": large, "ratio": large / small}, axis=1)
            print(kind.__name__, table.round(1), sep="\n", flush=True)
            page = Path(arguments.keep or scratch, f"{kind.__name__}{arguments.sites}.html")
            print(f"the small page is in use after {seconds_until_used(page):.1f} s", flush=True)


if __name__ == "__main__":
    main()
