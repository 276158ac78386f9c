"""A sampled graph, and its way into other libraries."""

import importlib
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray


def _optional(module: str) -> Any:
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        package = module.split(".")[0]
        raise ModuleNotFoundError(f"this needs {package}, which is not installed", name=package) from error


@dataclass(frozen=True, eq=False, repr=False)
class Graph:
    """A simple undirected graph, as `Model.sample` draws it."""

    nodes: int
    """The number of nodes, isolated ones included. They are numbered from 0 in coordinate order."""
    edges: NDArray[np.uint32]
    """An E × 2 array with each edge once, its smaller end first."""

    def __repr__(self) -> str:
        return f"<mfng.Graph with {self.nodes:,} nodes and {len(self.edges):,} edges>"

    def to_networkx(self) -> Any:
        """A `networkx.Graph`. Isolated nodes are kept."""
        graph = _optional("networkx").empty_graph(self.nodes)
        graph.add_edges_from(self.edges.tolist())
        return graph

    def to_igraph(self) -> Any:
        """An `igraph.Graph`. Isolated nodes are kept."""
        return _optional("igraph").Graph(n=self.nodes, edges=self.edges.tolist())

    def to_scipy(self) -> Any:
        """The symmetric adjacency matrix, as a `scipy.sparse.csr_array` of ones."""
        rows, columns = self.edges.T.ravel(), self.edges[:, ::-1].T.ravel()
        # Wide enough that powers of the matrix count paths rightly.
        ones = np.ones(len(rows), dtype=np.int64)
        return _optional("scipy.sparse").csr_array((ones, (rows, columns)), shape=(self.nodes, self.nodes))


def without_isolated(graph: Graph) -> Graph:
    is_linked = np.zeros(graph.nodes, dtype=bool)
    is_linked[graph.edges] = True
    numbers = np.cumsum(is_linked, dtype=np.uint32) - is_linked
    return Graph(int(is_linked.sum()), numbers[graph.edges])
