"""How near `mfng fit` comes to its targets, recomputed from each saved model.

    python3 benches/fit.py [curves] [networks] [counts] [--seeds N]

It needs a release build of `mfng`. The networks are looked for in the folder MFNG_NETWORKS.
The exit status is 1 if any fit misses its bound.
"""

import argparse
import csv
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
MFNG = os.environ.get("MFNG", str(ROOT / "target/release/mfng"))

# Target, form, m, k, N, and the bound on the error.
CURVES = [
    ("power_law", "free", 4, 4, 10_000, 0.14),
    ("log_normal", "free", 4, 4, 10_000, 0.02),
    ("bimodal", "free", 4, 4, 10_000, 0.085),
    ("steep_power_law", "normalized", 4, 3, 20_000, 0.125),
    ("log_normal", "normalized", 4, 3, 20_000, 0.083),
    ("bimodal", "normalized", 4, 3, 20_000, 0.08),
    ("long_power_law", "normalized", 3, 4, 2_000, 1945 / 1999),
]
KS_BOUNDS = {"power.graph": 0.04, "PGPgiantcompo.graph": 0.015, "as20graph.txt": None}
NETWORK_BOUNDS = {"nodes": 0.03, "edges": 0.03, "triangles": 0.05, "wedges": 0.1, "assortativity": 0.02}
COUNT_BOUNDS = {"gnutella": 0.04, "citation": 0.04, "facebook": 0.15, "twitter": 0.1}

Json = dict[str, Any]


@dataclass
class Case:
    name: str
    flags: list[str]
    largest_degree: int
    # From the saved model and its analysis, each miss by name.
    misses: Callable[[Json, Json], dict[str, float]]
    bounds: dict[str, float]


def mfng(*arguments: object) -> Json:
    command = [MFNG, *map(str, arguments), "--json"]
    result: Json = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)
    return result


def curve_case(name: str, form: str, boxes: int, iterations: int, nodes: int, bound: float) -> Case:
    path = ROOT / f"benches/targets/{name}.csv"
    with path.open() as file:
        wanted = {int(row["degree"]): float(row["probability"]) for row in csv.DictReader(file)}

    def misses(_model: Json, analysis: Json) -> dict[str, float]:
        actual = analysis["degree_distribution"]
        errors = [abs(actual[degree] - share) / max(actual[degree], share) for degree, share in wanted.items()]
        return {"error": sum(errors) / len(errors)}

    flags = ["--degrees", str(path), f"--boxes={boxes}", f"--iterations={iterations}", f"--nodes={nodes}"]
    return Case(f"{name}, {form}", flags + ["--free"] * (form == "free"), max(wanted), misses, {"error": bound})


def network_case(path: Path, ks_bound: float | None) -> Case:
    data = mfng("stats", path)

    def cumulative(shares: list[float]) -> Iterator[float]:
        return accumulate(share / (1 - shares[0]) for share in shares[1:])

    def misses(model: Json, analysis: Json) -> dict[str, float]:
        linked = model["nodes"] * (1 - analysis["isolated_fraction"])
        pairs = zip(cumulative(analysis["degree_distribution"]), cumulative(data["degree_distribution"]), strict=True)
        return {
            "nodes": abs(linked / (data["nodes"] - data["isolated"]) - 1),
            **{key: abs(analysis[key] / data[key] - 1) for key in ("edges", "triangles", "wedges")},
            "assortativity": abs(analysis["assortativity"] - data["assortativity"]),
            "KS": max(abs(ours - theirs) for ours, theirs in pairs),
        }

    bounds = {} if ks_bound is None else {**NETWORK_BOUNDS, "KS": ks_bound}
    return Case(path.name, ["--network", str(path)], len(data["degree_distribution"]) - 1, misses, bounds)


def counts_case(published: Json) -> Case:
    wanted = published["observed"]

    def misses(_model: Json, analysis: Json) -> dict[str, float]:
        return {"worst count": max(abs(analysis[key] / count - 1) for key, count in wanted.items())}

    flags = ["--free", f"--nodes={published['model']['nodes']}", *(f"--value={key}={x}" for key, x in wanted.items())]
    return Case(published["network"], flags, 1, misses, {"worst count": COUNT_BOUNDS[published["network"]]})


def cases(group: str) -> list[Case]:
    if group == "curves":
        return [curve_case(*row) for row in CURVES]
    if group == "counts":
        published = json.loads((ROOT / "tests/data/published.json").read_text())
        return list({entry["network"]: counts_case(entry) for entry in published}.values())
    if "MFNG_NETWORKS" not in os.environ:
        print("The networks are skipped: MFNG_NETWORKS is not set.", file=sys.stderr)
        return []
    return [network_case(Path(os.environ["MFNG_NETWORKS"]) / name, bound) for name, bound in KS_BOUNDS.items()]


def run(case: Case, seeds: int, saved: Path) -> bool:
    results, slowest = [], 0.0
    for seed in range(1, seeds + 1):
        began = time.monotonic()
        mfng("fit", *case.flags, "--seed", seed, "-o", saved)
        slowest = max(slowest, time.monotonic() - began)
        analysis = mfng("analyze", saved, "--max-degree", case.largest_degree)
        results.append(case.misses(json.loads(saved.read_text()), analysis))
    is_reached = True
    for key in results[0]:
        values, bound = [result[key] for result in results], case.bounds.get(key)
        verdict = "" if bound is None else f"{bound:.4g} {'reached' if max(values) <= bound else 'MISSED'}"
        is_reached &= "MISSED" not in verdict
        print(
            f"| {case.name} | {key} | {' '.join(f'{x:.4f}' for x in values)} | {verdict} | {slowest:.1f} |", flush=True
        )
    return is_reached


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("groups", nargs="*", default=["curves", "networks", "counts"])
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--only", default="", help="run the cases whose name holds this text")
    arguments = parser.parse_args()
    print("| case | miss | by seed | bound | seconds |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        chosen = [case for group in arguments.groups for case in cases(group) if arguments.only in case.name]
        reached = [run(case, arguments.seeds, Path(folder) / "model.json") for case in chosen]
    return 0 if all(reached) else 1


if __name__ == "__main__":
    sys.exit(main())
