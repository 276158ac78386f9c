"""How much sampled graphs look like a network, measured by igraph and not by mfng."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import igraph
import numpy as np
import numpy.typing as npt

BINS_PER_DECADE = 6
NODES_IN_A_BIN = 10
# Added to both sides of a ratio, so that values too small to see do not count.
FLOORS = {"degrees": 1.0, "clustering": 0.005, "ANND": 0.1}
DISTANCE_SOURCES = 50

Array = npt.NDArray[Any]


def pairs_in(path: Path) -> list[tuple[int, int]]:
    if path.suffix == ".npy":
        return [(u, v) for u, v in np.load(path).tolist()]
    rows = [line.replace(",", " ").split() for line in path.read_text().splitlines()]
    if path.suffix == ".graph":
        return [(node, int(other)) for node in range(1, len(rows)) for other in rows[node]]
    return [(int(row[0]), int(row[1])) for row in rows if row and row[0].isdigit()]


@dataclass
class Network:
    """The linked nodes of a simple graph."""

    graph: igraph.Graph

    @classmethod
    def read(cls, path: Path) -> Self:
        return cls(igraph.Graph.TupleList((u, v) for u, v in pairs_in(path) if u != v).simplify())

    def bin_edges(self) -> Array:
        """The first degree of each bin. Bins are merged until each holds enough nodes."""
        degrees, edges = np.array(self.graph.degree()), [1]
        for edge in np.unique(np.rint(10 ** np.arange(0, 7, 1 / BINS_PER_DECADE))):
            above = np.count_nonzero(degrees >= edge)
            if above >= NODES_IN_A_BIN and np.count_nonzero(degrees >= edges[-1]) - above >= NODES_IN_A_BIN:
                edges.append(edge)
        return np.array(edges)

    def sums(self, edges: Array) -> Array:
        """In each bin: the nodes, their summed clustering, and their summed ANND."""
        bins = np.digitize(self.graph.degree(), edges) - 1
        columns = [np.ones(len(bins)), self.graph.transitivity_local_undirected(mode="zero"), self.graph.knn()[0]]
        return np.stack([np.bincount(bins, column, len(edges)) for column in columns])

    def whole(self) -> Array:
        """The largest component's share of the nodes, the mean distance in it, and the edges."""
        largest = self.graph.connected_components().giant()
        sources = range(0, largest.vcount(), max(1, largest.vcount() // DISTANCE_SOURCES))
        distance = np.mean(largest.distances(list(sources)))
        return np.array([largest.vcount() / self.graph.vcount(), distance, self.graph.ecount()])

    def curve_misses(self, samples: list[Self], scale: float = 1) -> dict[str, float]:
        """Each curve's typical factor, and the worst in any bin. The samples are to be `scale` times as large."""
        edges = self.bin_edges()
        ours, theirs = np.mean([sample.sums(edges) for sample in samples], axis=0) / scale, self.sums(edges)
        misses = {}
        for index, (name, floor) in enumerate(FLOORS.items()):
            model, data = (sums[index] / (np.maximum(sums[0], 1e-9) if index else 1) for sums in (ours, theirs))
            # The first bin is that of degree 1, which has no clustering.
            misses[name] = np.abs(np.log((model + floor) / (data + floor)))[int(name == "clustering") :]
        worst = float(np.exp(np.concatenate(list(misses.values())).max()))
        return {name: float(np.exp(miss.mean())) for name, miss in misses.items()} | {"worst bin": worst}

    def likeness(self, samples: list[Self]) -> dict[str, float]:
        """The misses of the curves, and how the wholes compare."""
        sampled, real = np.mean([sample.whole() for sample in samples], axis=0), self.whole()
        return self.curve_misses(samples) | {
            "component": float(abs(sampled[0] - real[0])),
            "distance ratio": float(sampled[1] / real[1]),
            "sampled edges ratio": float(sampled[2] / real[2]),
        }
