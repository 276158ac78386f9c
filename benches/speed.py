"""The speed of mfng beside igraph and NetworKit, in one run.

    python3 benches/speed.py [peers] [scaling] [reading] [huge] [python]

It builds mfng, and needs the packages in benches/requirements.txt. It takes peak memory from the
system, so it runs on Linux and macOS. `huge` takes minutes.
Those two and `python` are left out unless they are named.
"""

import argparse
import json
import math
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import reduce
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
MFNG = str(Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "release/mfng")
PUBLISHED = ["twitter", "facebook", "gnutella", "citations"]
STEPS = 1_000_000

Json = dict[str, Any]


@dataclass
class Finished:
    seconds: float
    megabytes: float
    output: str

    def edges(self) -> int:
        found = re.search(r"and ([\d,]+) edges", self.output)
        assert found, self.output
        return int(found[1].replace(",", ""))


def mfng(*arguments: object) -> Finished:
    began = time.perf_counter()
    process = subprocess.Popen([MFNG, *map(str, arguments)], stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    assert process.stdout
    output = process.stdout.read().decode()
    _, process.returncode, usage = os.wait4(process.pid, 0)
    assert process.returncode == 0, output
    return Finished(time.perf_counter() - began, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3), output)


def quickest(runs: int, *arguments: object) -> Finished:
    """A file that is replaced is first synced to disk, so each run writes a new one."""
    results = []
    for _ in range(runs):
        Path("graph.npy").unlink(missing_ok=True)
        results.append(mfng(*arguments))
    return min(results, key=lambda result: result.seconds)


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    began = time.perf_counter()
    result = work()
    return time.perf_counter() - began, result


def timings(case: str, *models: str) -> list[Any]:
    command = ["cargo", "bench", "--quiet", "--bench", "frames", "--", case, *map(os.path.abspath, models)]
    return sorted(json.loads(subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE).stdout))


def library_seconds(name: str) -> float:
    """The fastest run of a benchmark in library.rs."""
    command = ["cargo", "bench", "--quiet", "--bench", "library", "--", name]
    table = subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout
    [(number, prefix)] = re.findall(rf"{name} +([\d.]+) ([nµm]?)s", table)
    return float(number) * {"n": 1e-9, "µ": 1e-6, "m": 1e-3, "": 1}[prefix]


def load(name: str) -> Json:
    model: Json = json.loads(
        (ROOT / f"{'assets/presets' if name in PUBLISHED else 'benches/models'}/{name}.json").read_text()
    )
    return model


def saved(model: Json, name: str = "model.json") -> str:
    Path(name).write_text(json.dumps(model))
    return name


def density(model: Json) -> float:
    rows = zip(model["lengths"], model["probabilities"], strict=True)
    return float(sum(a * b * p for a, row in rows for b, p in zip(model["lengths"], row, strict=True)))


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def heading(*cells: str) -> None:
    print()
    row(*cells)
    print("|---" * len(cells) + "|")


def block_model(model: Json) -> Callable[[], Any]:
    """igraph's sampler on the model's rows."""
    import igraph
    import numpy as np

    lengths, matrix = (
        reduce(np.kron, [np.array(model[key])] * model["iterations"]) for key in ("lengths", "probabilities")
    )
    generator, rows = np.random.default_rng(1), matrix.tolist()
    return lambda: igraph.Graph.SBM(rows, generator.multinomial(model["nodes"], lengths).tolist())


def curves(graph: Any) -> object:
    return graph.degree(), graph.transitivity_local_undirected(), graph.knn()


def compare(work: str, ours: float, peer: str, theirs: float, unit: str, scale: float) -> None:
    row(work, f"{ours * scale:,.3g} {unit}", peer, f"{theirs * scale:,.4g} {unit}", f"{theirs / ours:,.1f}")


def small_model() -> Json:
    """5,000 nodes with a mean degree of 10."""
    four = load("four_boxes")
    small = {**four, "nodes": 5000}
    factor = (10 / 4999) ** (1 / four["iterations"]) / density(four)
    small["probabilities"] = [[factor * p for p in cells] for cells in four["probabilities"]]
    return small


def peers() -> None:
    import networkit

    heading("work", "mfng", "beside", "takes", "ratio")
    shallow, deep, four = load("shallow"), load("deep"), load("four_boxes")
    ours = quickest(7, "sample", saved(shallow), "-o", "graph.npy")
    theirs, graph = min((timed(block_model(shallow)) for _ in range(2)), key=lambda run: run[0])
    compare("shallow graph, an edge", ours.seconds / ours.edges(), "igraph SBM", theirs / graph.ecount(), "ns", 1e9)
    theirs = min(timed(lambda: curves(graph))[0] for _ in range(2))
    compare("its three curves, in memory", library_seconds("statistics"), "igraph", theirs, "s", 1)

    ours = quickest(7, "sample", saved(deep), "-o", "graph.npy")
    cells = [p / sum(map(sum, deep["probabilities"])) for cells in deep["probabilities"] for p in cells]
    rmat = networkit.generators.RmatGenerator(deep["iterations"], round(ours.edges() / deep["nodes"]), *cells)
    theirs = min(seconds / other.numberOfEdges() for seconds, other in (timed(rmat.generate) for _ in range(2)))
    compare("deep graph, an edge", ours.seconds / ours.edges(), "NetworKit R-MAT", theirs, "ns", 1e9)

    fit = ["--degrees", ROOT / "benches/targets/power_law.csv", "--start", saved(four), "--method", "classic"]
    ours = quickest(3, "fit", *fit, "--steps", STEPS, "--threads", 1, "-o", "fit.json")
    compare("annealing step", ours.seconds / STEPS, "full matrix", library_seconds("full_matrix"), "µs", 1e6)

    small = small_model()
    draw = block_model(small)
    theirs = min(timed(lambda: [curves(draw()) for _ in range(100)])[0] for _ in range(2))
    compare("100 samples with curves", quickest(7, "compare", saved(small)).seconds, "igraph", theirs, "s", 1)


def window() -> None:
    four, small = load("four_boxes"), small_model()
    heading("in the window", "median", "99th percentile")
    target = [{"kind": "value", "quantity": "isolated_fraction", "value": 0.5}]
    annealed = saved({**four, "target": target, "fit": {"steps": 10**9}}, "annealed.json")
    cases = {"first dots after an edit": timings("first-dots", saved(small))}
    for k in (5, 11):
        dense = {**four, "probabilities": [[p / 0.9 for p in cells] for cells in four["probabilities"]]}
        frames = timings("frames", saved({**dense, "iterations": k, "nodes": 20_000}), annealed)
        cases[f"frame of a drag, k = {k}: CPU time"] = sorted(frame[1] for frame in frames)
        cases[f"the same on the clock, k = {k}"] = [frame[0] for frame in frames]
    frames = timings("frames", saved({**small, "view": {"stage": "network"}}), annealed)
    cases["frame of a drag, network of 5,000 nodes: CPU time"] = sorted(frame[1] for frame in frames)
    for m in (4, 16, 32):
        rows = [[0.6 if a == b else 0.3 / (2 + a + b) for a in range(m)] for b in range(m)]
        steered = {"lengths": [1] * m, "probabilities": rows, "normalized": False, "iterations": 2, "nodes": 2000}
        cases[f"frame of a drag of the transitivity, m = {m}"] = timings("steering", saved(steered))
    for name, times in cases.items():
        row(name, *(f"{1e3 * value:.1f} ms" for value in (statistics.median(times), times[len(times) * 99 // 100])))


def scaling() -> None:
    """Ten times the edges from about ten times the nodes, with k raised to keep the graph as sparse."""
    heading("model", "edges", "an edge", "memory", "ten times larger: an edge", "memory", "ratio")
    for name in ["shallow", "deep", *PUBLISHED]:
        model = load(name)
        more = round(math.log(0.1, density(model)))
        nodes = round(model["nodes"] * math.sqrt(10 / density(model) ** more))
        larger = {**model, "iterations": model["iterations"] + more, "nodes": nodes}
        runs = [quickest(3, "sample", saved(each), "-o", "graph.npy") for each in (model, larger)]
        first, second = (run.seconds / run.edges() * 1e9 for run in runs)
        memory = [f"{run.megabytes:,.0f} MB" for run in runs]
        row(
            name,
            f"{runs[0].edges():,}",
            f"{first:.0f} ns",
            memory[0],
            f"{second:.0f} ns",
            memory[1],
            f"{second / first:.2f}",
        )


def reading() -> None:
    heading("mfng stats of", "edges", "time", "memory")
    written = mfng("sample", saved({**load("shallow"), "nodes": 1_655_000}), "-o", "graph.txt")
    run = quickest(2, "stats", "graph.txt")
    row("an edge list", f"{written.edges():,}", f"{run.seconds:.1f} s", f"{run.megabytes:,.0f} MB")


def python() -> None:
    """Needs the package, built from this checkout with `pip install .`."""
    import mfng as package

    heading("10 million edges", "into NumPy", "mfng sample to .npy", "ratio")
    for name, nodes in [("shallow", 1_655_000), ("deep", 950_000)]:
        model = package.Model.load(saved({**load(name), "nodes": nodes}))
        command = quickest(9, "sample", "model.json", "-o", "graph.npy").seconds
        ours = min(timed(model.sample)[0] for _ in range(9))
        row(name, f"{ours:.3f} s", f"{command:.3f} s", f"{ours / command:.2f}")


@contextmanager
def virtual_display() -> Iterator[str]:
    start_server = ["Xvfb", "-noreset", "-displayfd", "1", "-screen", "0", "1440x900x24"]
    with subprocess.Popen(start_server, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        try:
            assert server.stdout
            yield ":" + server.stdout.readline().decode().strip()
        finally:
            server.terminate()


def huge() -> None:
    heading("streamed", "edges", "time", "memory", "KS distance")
    run = mfng("sample", saved({**load("shallow"), "nodes": 16_600_000}), "-o", os.devnull)
    row("shallow, as text to nowhere", f"{run.edges():,}", f"{run.seconds:.0f} s", f"{run.megabytes:,.0f} MB", "")
    run = mfng("compare", saved(load("oscillating")), "--json")
    result = json.loads(run.output[run.output.index("{") :])
    edges, distance = f"{result['edges']['sampled']:,.0f}", f"{result['degree_ks_distance']:.1e}"
    row("oscillating, degrees counted", edges, f"{run.seconds:.0f} s", f"{run.megabytes:,.0f} MB", distance)
    for key in ("mean_degree", "isolated_fraction", "wedges"):
        print(f"{key}: theory {result[key]['theory']:.6g}, sampled {result[key]['sampled']:.6g}")


def main() -> None:
    groups = {group.__name__: group for group in (scaling, reading, window, huge, python, peers)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("groups", nargs="*", default=["peers", "scaling", "reading"])
    chosen = parser.parse_args().groups
    if not set(chosen) <= set(groups):
        parser.error(f"the groups are {', '.join(groups)}")
    subprocess.run(["cargo", "build", "--quiet", "--release"], cwd=ROOT, check=True)
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        # The peers come last: a child's peak memory starts from that of this process.
        for name in filter(chosen.__contains__, groups):
            groups[name]()


if __name__ == "__main__":
    main()
