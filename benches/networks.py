"""How well, and how fast, real networks are placed on the map and fitted at other sizes.

    python3 benches/networks.py [placement] [million] [scale] [thousand]

It needs a release build of `mfng`, and the networks in the folder MFNG_NETWORKS.
The exit status is 1 if a bound is missed.
"""

import csv
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import igraph
import numpy as np
from likeness import Array, Network

from fit import MFNG, Misses, mfng, report

PLACED = ["lastfm-asia.csv", "yeast.txt", "ca-GrQc.txt", "openflights.txt", "cora.cites"]
PLACED += ["facebook_combined.txt", "power.graph"]
SCALED, SCALE = PLACED[:5], 30
SCALED_BOUNDS = {"degrees": 1.15, "clustering": 1.19, "ANND": 1.08, "worst bin": 1.7}


def path_of(name: str) -> Path:
    return Path(os.environ["MFNG_NETWORKS"]) / name


def measured(*arguments: object) -> Misses:
    """The time and the peak memory of one command."""
    began = time.monotonic()
    process = subprocess.Popen([MFNG, *map(str, arguments)], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"mfng failed with {arguments}")
    return {"seconds": time.monotonic() - began, "MB": usage.ru_maxrss / 1e3}


def prediction(name: str) -> Misses:
    """Hides a tenth of the links. The AUC is the chance that the map rates one of them above a pair with no link."""
    graph, random = Network.read(path_of(name)).graph, np.random.default_rng(1)
    links = random.permutation(graph.get_edgelist())
    hidden, shown = np.split(links, [len(links) // 10])
    np.savetxt("shown.txt", shown, "%d")
    mfng("fit", "--network", "shown.txt", "--steps", 2500, "-o", "model.json")
    seconds = measured("place", "model.json", "shown.txt", "-o", "places.csv")["seconds"]
    with open("places.csv") as file:
        digits = {int(row["node"]): list(map(int, row["digits"].split())) for row in csv.DictReader(file)}
    cells = np.maximum(json.loads(Path("model.json").read_text())["probabilities"], 1e-4)

    def scores(pairs: Array) -> Array:
        return np.sort([cells[digits[u], digits[v]].prod() for u, v in pairs if u in digits and v in digits])

    pairs = random.integers(graph.vcount(), size=(20_000, 2))
    others = scores(np.array([(u, v) for u, v in pairs if u != v and not graph.are_adjacent(u, v)]))
    ranks = [np.searchsorted(others, scores(hidden), side) for side in ("left", "right")]
    return {"AUC": float(np.mean(ranks)) / len(others), "seconds": seconds}


def placement() -> list[bool]:
    return [report(name, [prediction(name)], {"seconds": 3}) for name in PLACED]


def million() -> list[bool]:
    mfng("fit", "--network", path_of(PLACED[0]), "--scale", 36, "-o", "model.json")
    measured("sample", "model.json", "-o", "million.npy")
    misses = measured("place", "model.json", "million.npy", "-o", "places.csv")
    return [report(f"{len(np.load('million.npy')):,} links", [misses], {"seconds": 60, "MB": 2000})]


def recon(data: Network) -> Network:
    import networkit

    networkit.setSeed(1, False)
    graph = networkit.Graph(data.graph.vcount())
    for link in data.graph.get_edgelist():
        graph.addEdge(*link)
    replica = networkit.generators.LFRGenerator.fit(graph, scale=SCALE).generate()
    return Network(igraph.Graph(list(replica.iterEdges())))


def scale() -> list[bool]:
    reached, ours, theirs = [], [], []
    for name in SCALED:
        data = Network.read(path_of(name))
        misses = measured("fit", "--network", path_of(name), "--scale", SCALE, "-o", "model.json")
        measured("sample", "model.json", "--drop-isolated", "-o", "graph.npy")
        sample = Network(igraph.Graph(np.load("graph.npy").tolist()))
        ratios = {"nodes": sample.graph.vcount() / data.graph.vcount()}
        ratios["edges"] = sample.graph.ecount() / data.graph.ecount()
        ours.append(data.curve_misses([sample], SCALE))
        theirs.append(data.curve_misses([recon(data)], SCALE))
        misses |= ours[-1] | {key: abs(ratio / SCALE - 1) for key, ratio in ratios.items()}
        reached.append(report(name, [misses], {"seconds": 15, "nodes": 0.03, "edges": 0.03}))
    for name, results, bounds in [("median", ours, SCALED_BOUNDS), ("median of ReCoN", theirs, {})]:
        medians = {key: statistics.median(misses[key] for misses in results) for key in SCALED_BOUNDS}
        reached.append(report(name, [medians], bounds))
    return reached


def thousand() -> list[bool]:
    fit = measured("fit", "--network", path_of(PLACED[0]), "--scale", 1000, "-o", "model.json")
    sample = measured("sample", "model.json", "-o", "graph.npy")
    sample["million links"] = len(np.load("graph.npy", mmap_mode="r")) / 1e6
    return [report("fit at 1,000", [fit], {"seconds": 30, "MB": 2000}), report("its graph", [sample], {"MB": 2000})]


def main() -> int:
    groups = {group.__name__: group for group in (placement, million, scale, thousand)}
    if not set(sys.argv[1:]) <= set(groups) or "MFNG_NETWORKS" not in os.environ:
        raise SystemExit(__doc__)
    os.environ["MFNG_NETWORKS"] = os.path.abspath(os.environ["MFNG_NETWORKS"])
    print("| case | figure | value | bound |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        reached = [is_reached for name in sys.argv[1:] or groups for is_reached in groups[name]()]
    return 0 if all(reached) else 1


if __name__ == "__main__":
    sys.exit(main())
