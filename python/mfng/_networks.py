"""Networks from files, arrays and other libraries, all treated as the file readers treat them."""

import io
import os
import sys
from collections.abc import Collection, Hashable, Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np

from . import _native
from ._call import Progress, calling, with_arrays
from ._graph import Graph

Named: TypeAlias = tuple[_native.Network, Iterable[Any] | None]
"""A network with its nodes' names, or with None if it was read as a file is, and knows them itself."""

_DIRECTIONS = "Directions were ignored."
_WEIGHTS = "Weights and other values were ignored."


def is_instance(value: object, module: str, name: str) -> bool:
    """`isinstance`, without importing a library that the caller does not use."""
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name))


def _numbered(call: _native.Call, names: Collection[Any], edges: Any) -> Named:
    if len(names) == 0:
        raise ValueError("the network has no nodes and no edges")
    return _native.Network.of_edges(call, len(names), np.ascontiguousarray(edges, np.uint64).reshape(-1, 2)), names


def _named(call: _native.Call, nodes: Iterable[Hashable], edges: Iterable[Any]) -> Named:
    numbers = {name: number for number, name in enumerate(nodes)}
    ends, has_values = [], False
    for edge in edges:
        if isinstance(edge, str | bytes) or not hasattr(edge, "__len__") or len(edge) < 2:
            raise ValueError(f"an edge is a pair of nodes, unlike {edge!r}")
        first, second, *values = edge
        has_values = has_values or any(value != {} for value in values)
        for name in (first, second):
            if name is None or name != name:
                raise ValueError(f"an end of the edge {edge!r} is missing")
            ends.append(numbers.setdefault(name, len(numbers)))
    if has_values:
        call.notify(_WEIGHTS)
    return _numbered(call, numbers, ends)


def _array(call: _native.Call, array: Any, options: dict[str, object]) -> Named:
    if array.ndim != 2:
        raise ValueError(f"a network's array is E × 2 or an adjacency matrix, but this has the shape {array.shape}")
    if array.dtype.kind not in "biuf" and not options:
        return _named(call, [], array.tolist())
    if array.dtype.kind in "iu" and array.shape[1] == 2 and len(array) != 2 and not options:
        names, ends = np.unique(array, return_inverse=True)
        return _numbered(call, names.tolist(), ends)
    # Anything else has several possible meanings, among which the reader of .npy files chooses.
    content = io.BytesIO()
    np.save(content, array, allow_pickle=False)
    read = _native.Network.parse(call, "the array", content.getvalue(), options)
    return read, range(len(array)) if array.shape[0] == array.shape[1] == len(read.names()) > 2 else None


def _sparse_matrix(call: _native.Call, matrix: Any) -> Named:
    from scipy.io import mmwrite

    entries = matrix.tocsr(copy=True)
    entries.sum_duplicates()
    entries.eliminate_zeros()
    content = io.BytesIO()
    field = "pattern" if (entries.data == 1).all() else None
    mmwrite(content, entries, field=field, symmetry="general")
    rows, columns = entries.shape
    return _native.Network.parse(call, "the matrix", content.getvalue(), {}), range(rows if rows == columns else rows + columns)


def to_network(call: _native.Call, network: Any, options: dict[str, object]) -> Named:
    options = {name: value for name, value in options.items() if value is not None}
    if isinstance(network, str | os.PathLike):
        return _native.Network.read(call, os.fspath(network), options), None
    if isinstance(network, np.ndarray):
        return _array(call, np.asarray(network), options)
    if is_instance(network, "pandas", "DataFrame"):
        # The labels of a square table's rows say that it is a matrix.
        text = network.to_csv(index=network.index.equals(network.columns), header=True)
        is_named = all(isinstance(column, str) for column in network.columns)
        if not is_named:
            return _array(call, network.to_numpy(), options)
        return _native.Network.parse(call, "the data frame", text.encode(), {"header": True} | options), None
    if options:
        keyword = next(iter(options))
        raise TypeError(f"{keyword} is not an option for a network of the type {type(network).__name__}")
    if isinstance(network, Graph):
        return _numbered(call, range(network.nodes), network.edges)
    if is_instance(network, "networkx", "Graph"):
        if network.is_directed():
            call.notify(_DIRECTIONS)
        return _named(call, network, network.edges(data=True))
    if is_instance(network, "igraph", "Graph"):
        for notice, applies in [(_DIRECTIONS, network.is_directed()), (_WEIGHTS, network.edge_attributes())]:
            if applies:
                call.notify(notice)
        names = network.vs["name"] if "name" in network.vertex_attributes() else range(network.vcount())
        return _numbered(call, names, network.get_edgelist())
    if "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(network):
        return _sparse_matrix(call, network)
    # Iterating over a mapping would give its keys alone. A view of NetworkX's edges is one whose keys are edges.
    is_mapping = isinstance(network, Mapping) and not all(isinstance(key, tuple) for key in network)
    if is_mapping or not isinstance(network, Iterable):
        raise ValueError(
            "a network is a path, an array, a list of edges, a SciPy matrix, or a NetworkX or igraph graph, "
            f"and not of the type {type(network).__name__}"
        )
    rows = list(network)
    is_square = len(rows) > 2 and all(isinstance(row, list) and len(row) == len(rows) for row in rows)
    return _array(call, np.array(rows), {}) if is_square else _named(call, [], rows)


def stats(network: Any, *, memory: int | None = None, progress: Progress = None, **options: object) -> dict[str, Any]:
    """Measures a network as a simple undirected graph, under the keys of `mfng stats --json`.

    `network` is a path, an E × 2 array or a list of edges, an adjacency matrix from NumPy or SciPy, a pandas table,
    or a graph from NetworkX, igraph or `Model.sample`. Nodes may have any names. Directions and weights are ignored,
    loops dropped and repeats merged, each with a `Notice`. A list of edges has only the nodes that it names.

    For a file or a table, `columns`, `header`, `delimiter`, `layout` and `member` say how to read it, as the flags
    of those names do. Columns are numbered from 1.

    Curves are arrays indexed by degree. What is undefined is NaN in an array, and otherwise `None`.
    """
    with calling("Measuring", progress, memory) as call:
        return with_arrays(to_network(call, network, options)[0].statistics(call))
