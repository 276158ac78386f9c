"""Curves from objects in memory. Labels and types decide what the numbers mean, and where they cannot, the caller."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._networks import is_instance

Table = NDArray[np.float64]

_DEGREE_LABELS = {"degree", "degrees", "deg", "d", "k"}
_COUNT_LABELS = {
    "count",
    "counts",
    "n",
    "nodes",
    "size",
    "frequency",
    "freq",
    "proportion",
    "probability",
    "p",
    "share",
}
# With fewer keys than this, or a larger share of zeros, numbered nodes look just like a histogram.
_FEWEST_NUMBERED_NODES = 20
_MOST_ISOLATED = 0.1


def _numbers(name: str, values: Any) -> Table:
    try:
        return np.array(values if hasattr(values, "__array__") else list(values), dtype=float)
    except (TypeError, ValueError):
        raise ValueError(f"{name} must be a formula, a path, or a table or list of numbers") from None


def _are_whole(values: Table) -> bool:
    return bool((values == values.round()).all())


def _histogram(degrees: Any) -> Table:
    return np.column_stack(np.unique(_numbers("degrees", degrees), return_counts=True))


def _is_graphical(degrees: Table) -> bool:
    """Whether some simple graph has these degrees, by the theorem of Erdős and Gallai."""
    falling, ranks = np.sort(degrees)[::-1], np.arange(1, len(degrees) + 1)
    sums = np.cumsum(falling)
    # Up to `split`, the degrees after a rank are at least that rank.
    split = np.maximum(ranks, np.searchsorted(-falling, -ranks, side="right"))
    return bool(sums[-1] % 2 == 0 and (sums <= ranks * (split - 1) + sums[-1] - sums[split - 1]).all())


def _unlabelled_pairs(call: _native.Call, pairs: Table, may_be_filtered: bool) -> Table:
    """Whole numbers in pairs are either a degree and its count, or a node and its degree."""
    keys, values = pairs.T
    if len(pairs) == 0 or not _are_whole(pairs) or values.sum() < 1.5:
        return pairs
    if keys.max() < values.sum() and not (values.max() < len(values) if may_be_filtered else _is_graphical(values)):
        return pairs
    are_numbered = keys.min() <= 1 and len(keys) == np.ptp(keys) + 1 >= _FEWEST_NUMBERED_NODES
    if _is_graphical(values) and (keys.max() >= values.sum() or are_numbered and (values == 0).mean() < _MOST_ISOLATED):
        call.notify("The pairs were read as node: degree. If they are degree: count, give them as a Counter.")
        return _histogram(values)
    if values.max() >= len(values) and not may_be_filtered:
        return pairs
    raise ValueError(
        "degrees could hold node: degree, or degree: count. For the first, give a list of the degrees alone, such as "
        "list(dict(degrees).values()). For the second, give collections.Counter(dict(degrees))"
    )


def _degrees_of_series(call: _native.Call, series: Any) -> Table:
    name, index_name = str(series.name).lower(), str(series.index.name).lower()
    if name in _COUNT_LABELS or index_name in _DEGREE_LABELS:
        return _numbers("degrees", series.items())
    if name in _DEGREE_LABELS or series.index.dtype.kind not in "iuf":
        return _histogram(series)
    if np.array_equal(series.index, np.arange(len(series))):
        return _degrees(call, series.to_numpy())
    return _unlabelled_pairs(call, _numbers("degrees", series.items()), may_be_filtered=True)


def _degrees(call: _native.Call, curve: Any) -> Table:
    if is_instance(curve, "pandas", "DataFrame"):
        labels = {str(label).lower(): label for label in curve.columns}
        degree, count = ([labels[key] for key in labels if key in keys] for keys in (_DEGREE_LABELS, _COUNT_LABELS))
        if len(labels) == 1:
            return _degrees_of_series(call, curve.iloc[:, 0])
        if degree and (count or len(labels) == 2 and degree[0] == curve.columns[0] and curve[degree[0]].is_unique):
            return _numbers("degrees", curve[[degree[0], count[0] if count else curve.columns[1]]])
        if degree:
            return _histogram(curve[degree[0]])
    elif is_instance(curve, "pandas", "Series"):
        return _degrees_of_series(call, curve)
    elif isinstance(curve, Counter):
        return _numbers("degrees", curve.items())
    elif is_instance(curve, "networkx.classes.reportviews", "DiDegreeView"):
        return _histogram(degree for _, degree in curve)
    elif not hasattr(curve, "__array__") and hasattr(curve, "__iter__"):
        curve = list(curve.items() if isinstance(curve, Mapping) else curve)
        are_pairs = all(isinstance(pair, tuple) and len(pair) == 2 for pair in curve)
        if are_pairs and not all(isinstance(key, int | float | np.number) or str(key).isdigit() for key, _ in curve):
            return _histogram(degree for _, degree in curve)
    table = _numbers("degrees", curve)
    if table.ndim == 1 and table.sum() > 1.5 and _are_whole(table):
        return _histogram(table)
    return _unlabelled_pairs(call, table, may_be_filtered=False) if table.shape[1:] == (2,) else table


def points(call: _native.Call, name: str, curve: Any) -> list[tuple[float, float]]:
    """The (place, value) pairs of a table in memory."""
    if name == "degrees":
        table = _degrees(call, curve)
    else:
        has_places = is_instance(curve, "pandas", "Series") and not np.array_equal(curve.index, np.arange(len(curve)))
        table = _numbers(name, curve.items() if has_places or isinstance(curve, Mapping) else curve)
    if table.ndim == 1 and name != "clustering":
        table = np.column_stack([np.arange(len(table)), table])[~np.isnan(table)]
    if table.shape[1:] != (2,):
        raise ValueError(f"{name} must have a place and a value in each row, but has the shape {table.shape}")
    return [(place, value) for place, value in table.tolist()]
