"""How near `mfng fit` comes to its targets, recomputed from each saved model.

    python3 benches/fit.py [networks] [curves] [paper] [counts] [--seeds N]

It needs a release build of `mfng`, and NumPy and igraph. The networks are looked for in the folder MFNG_NETWORKS.
The exit status is 1 if any fit misses its bound.
"""

import argparse
import csv
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from likeness import Network

ROOT = Path(__file__).resolve().parent.parent
MFNG = os.environ.get("MFNG", str(ROOT / "target/release/mfng"))

# With default settings: the bounds on misplaced mass and isolated share; and in the free form on m, and on 1 / k.
CURVES = {
    "power_law": (0.035, 1.0, 6, 1 / 3),
    "log_normal": (0.015, 0.02, 6, 1 / 3),
    "bimodal": (0.02, 0.02, 6, 1),
}
# With the paper's energy: target, form, m, k, N, and the bound on the error.
PAPER_CURVES = [
    ("power_law", "free", 4, 4, 10_000, 0.14),
    ("log_normal", "free", 4, 4, 10_000, 0.02),
    ("bimodal", "free", 4, 4, 10_000, 0.085),
    ("steep_power_law", "normalized", 4, 3, 20_000, 0.125),
    ("log_normal", "normalized", 4, 3, 20_000, 0.083),
    ("bimodal", "normalized", 4, 3, 20_000, 0.08),
    ("long_power_law", "normalized", 3, 4, 2_000, 1945 / 1999),
]
NETWORKS = [
    "as20graph.txt",
    "ca-GrQc.txt",
    "cora.cites",
    "facebook_combined.txt",
    "lastfm-asia.csv",
    "openflights.txt",
    "PGPgiantcompo.graph",
    "power.graph",
    "yeast.txt",
]
NETWORK_BOUNDS = {"degrees": 1.5, "clustering": 1.5, "ANND": 1.5, "component": 0.2, "nodes": 0.05, "edges": 0.05}
MEDIAN_BOUNDS = {"degrees": 1.15, "clustering": 1.15, "ANND": 1.10, "worst bin": 1.7, "assortativity": 0.03}
SAMPLES = 10
COUNT_BOUNDS = {"gnutella": 0.04, "citation": 0.04, "facebook": 0.15, "twitter": 0.1}

Json = dict[str, Any]


Misses = dict[str, float]


@dataclass
class Case:
    name: str
    flags: list[str]
    # From the path of the saved model, each miss by name.
    misses: Callable[[Path], Misses]
    bounds: Misses


def mfng(*arguments: object) -> Json:
    command = [MFNG, *map(str, arguments), "--json"]
    result: Json = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)
    return result


def compare_curve(name: str, saved: Path, is_linked_only: bool) -> Misses:
    with (ROOT / f"benches/targets/{name}.csv").open() as file:
        wanted = {int(row["degree"]): float(row["probability"]) for row in csv.DictReader(file)}
    shares = mfng("analyze", saved, "--max-degree", max(wanted))["degree_distribution"]
    pairs = [(shares[degree] / (1 - shares[0] * is_linked_only), share) for degree, share in wanted.items()]
    error = statistics.mean(abs(ours - theirs) / max(ours, theirs) for ours, theirs in pairs)
    if not is_linked_only:
        return {"error": error}
    outside = 1 - sum(ours for ours, _ in pairs)
    misplaced = (outside + sum(abs(ours - theirs) for ours, theirs in pairs)) / 2
    model = json.loads(saved.read_text())
    sizes = {"m": len(model["lengths"]), "1 / k": 1 / model["iterations"]}
    return {"misplaced mass": misplaced, "error": error, "isolated": shares[0]} | sizes


def curve_flags(name: str, form: str) -> list[str]:
    return ["--degrees", str(ROOT / f"benches/targets/{name}.csv")] + ["--free"] * (form == "free")


def curve_case(name: str, form: str) -> Case:
    bounds = dict(zip(["seconds", "misplaced mass", "isolated", "m", "1 / k"], [5, *CURVES[name]], strict=True))
    if form != "free":
        del bounds["m"], bounds["1 / k"]
    return Case(f"{name}, {form}", curve_flags(name, form), lambda saved: compare_curve(name, saved, True), bounds)


def paper_case(name: str, form: str, boxes: int, iterations: int, nodes: int, bound: float) -> Case:
    sizes = [f"--boxes={boxes}", f"--iterations={iterations}", f"--nodes={nodes}"]
    flags = [*curve_flags(name, form), *sizes, "--energy=paper"]
    return Case(f"{name}, {form}", flags, lambda saved: compare_curve(name, saved, False), {"error": bound})


def network_case(path: Path) -> Case:
    data = Network.read(path)

    def misses(saved: Path) -> Misses:
        graph, samples = saved.with_name("graph.npy"), []
        for seed in range(SAMPLES):
            subprocess.run([MFNG, "sample", saved, f"--seed={seed}", "-o", graph], check=True, capture_output=True)
            samples.append(Network.read(graph))
        # A few hubs make the edges of ten samples vary by some per cent, so the counts are the expected ones.
        analysis = mfng("analyze", saved, "--max-degree", 1)
        linked = json.loads(saved.read_text())["nodes"] * (1 - analysis["isolated_fraction"])
        counts = {"nodes": linked / data.graph.vcount(), "edges": analysis["edges"] / data.graph.ecount()}
        mixing = {"assortativity": abs(analysis["assortativity"] - data.graph.assortativity_degree())}
        return data.likeness(samples) | mixing | {name: abs(ratio - 1) for name, ratio in counts.items()}

    return Case(path.name, ["--network", str(path)], misses, NETWORK_BOUNDS | {"seconds": 10})


def counts_case(published: Json) -> Case:
    wanted = published["observed"]

    def misses(saved: Path) -> Misses:
        analysis = mfng("analyze", saved, "--max-degree", 1)
        return {"worst count": max(abs(analysis[key] / count - 1) for key, count in wanted.items())}

    flags = ["--free", f"--nodes={published['model']['nodes']}", *(f"--value={key}={x}" for key, x in wanted.items())]
    return Case(published["network"], flags, misses, {"worst count": COUNT_BOUNDS[published["network"]]})


def cases(group: str) -> list[Case]:
    if group == "curves":
        return [curve_case(name, form) for form in ("free", "normalized") for name in CURVES]
    if group == "paper":
        return [paper_case(*row) for row in PAPER_CURVES]
    if group == "counts":
        published = json.loads((ROOT / "tests/data/published.json").read_text())
        return list({entry["network"]: counts_case(entry) for entry in published}.values())
    if "MFNG_NETWORKS" not in os.environ:
        print("The networks are skipped: MFNG_NETWORKS is not set.", file=sys.stderr)
        return []
    return [network_case(Path(os.environ["MFNG_NETWORKS"]) / name) for name in NETWORKS]


def run(case: Case, seed: int, saved: Path) -> Misses:
    began = time.monotonic()
    verdict = mfng("fit", *case.flags, "--seed", seed, "-o", saved)["verdict"]
    seconds = time.monotonic() - began
    return case.misses(saved) | {"seconds": seconds, "called close": float(verdict == "close")}


def report(name: str, by_seed: list[Misses], bounds: Misses) -> bool:
    """Prints a row for each miss, and returns whether all are within their bounds."""
    is_reached = True
    for key in by_seed[0]:
        values, bound = [misses[key] for misses in by_seed], bounds.get(key)
        verdict = "" if bound is None else f"{bound:.4g} {'reached' if max(values) <= bound else 'MISSED'}"
        is_reached &= "MISSED" not in verdict
        print(f"| {name} | {key} | {' '.join(f'{x:.4f}' for x in values)} | {verdict} |", flush=True)
    return is_reached


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("groups", nargs="*", default=["networks", "curves", "paper", "counts"])
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--only", default="", help="run the cases whose name holds this text")
    arguments = parser.parse_args()
    print("| case | miss | by seed | bound |\n|---|---|---|---|")
    reached = []
    with tempfile.TemporaryDirectory() as folder:
        for group in arguments.groups:
            results = []
            for case in (case for case in cases(group) if arguments.only in case.name):
                results.append([run(case, seed, Path(folder) / "model.json") for seed in range(1, arguments.seeds + 1)])
                reached.append(report(case.name, results[-1], case.bounds))
            if group == "networks" and len(results) == len(NETWORKS):
                medians = [
                    {key: statistics.median(misses[key] for misses in of_seed) for key in MEDIAN_BOUNDS}
                    for of_seed in zip(*results, strict=True)
                ]
                reached.append(report("median", medians, MEDIAN_BOUNDS))
    return 0 if all(reached) else 1


if __name__ == "__main__":
    sys.exit(main())
