"""Tuning a model to a network, to curves or to numbers."""

import html
import json
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np

from . import _native
from ._call import Path, Progress, calling, whole
from ._curves import points
from ._model import Model
from ._networks import is_instance, to_network
from ._notebook import data_uri

Curve: TypeAlias = Path | Mapping[float, float] | Iterable[Any] | None
Range: TypeAlias = tuple[float, float] | None


@dataclass(frozen=True, repr=False)
class Fit:
    """The best model that `fit` found, and how good it is. Printing it gives the report card."""

    model: Model
    """It keeps its targets, so its plots and its file have them too."""
    report: dict[str, Any]
    """All that `mfng fit --json` prints."""
    stopped: bool
    """Whether Ctrl-C ended the fit early."""
    _text: str
    alternatives: tuple[Model, ...] = ()
    """Other models that fit about as well, the best first. They keep the targets too."""

    @property
    def verdict(self) -> str:
        """One of "close", "rough" and "poor": the verdict on the worst row of the card."""
        return str(self.report["verdict"])

    @property
    def complaints(self) -> list[str]:
        """A sentence for each row of the card that is not close, the worst first."""
        return list(self.report["complaints"])

    @property
    def card(self) -> list[dict[str, Any]]:
        """The report card: for each curve and number its `name`, `data`, `model`, `error` and `verdict`."""
        return list(self.report["card"])

    def svg(self, view: str = "curves", **options: Any) -> str:
        """`Model.svg` of the fitted model. By default it draws the three plots, with the targets."""
        return self.model.svg(view, **options)

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        sizes = f"m = {len(self.model.lengths)}, k = {self.model.iterations}, N = {self.model.nodes:,}"
        return f"<mfng.Fit, {self.verdict}: {sizes}>"

    def _repr_svg_(self) -> str:
        # Without dots, which for a large model would take long to sample.
        return self.svg(samples=0)

    def _repr_html_(self) -> str:
        verdict = html.escape(" ".join([f"A {self.verdict} fit.", *self.complaints]))
        return (
            f'<img alt="The three plots of the fit" style="max-width: 100%" src="{data_uri(self._repr_svg_())}">'
            f"<details><summary>{verdict}</summary><pre>{html.escape(self._text)}</pre></details>"
        )


def _range(name: str, ends: Any) -> Range:
    if ends is None:
        return None
    try:
        first, last = np.asarray(ends, dtype=float)
        return float(first), float(last)
    except (TypeError, ValueError):
        raise ValueError(f"{name} is {ends!r}, but must be two numbers, such as (1, 200)") from None


def _curve(
    call: _native.Call, name: str, curve: Any, ranges: list[Range], options: dict[str, object]
) -> _native.Target:
    formula = _native.Target.of_formula(name, curve, *ranges) if isinstance(curve, str) else None
    if formula is None and isinstance(curve, str | os.PathLike):
        return _native.Target.of_file(call, name, os.fspath(curve), options)
    return formula or _native.Target.of_points(call, name, points(call, name, curve))


def _name_of(network: Any) -> str:
    if isinstance(network, str | os.PathLike):
        return str(os.path.basename(network))
    return str(network.name) if is_instance(network, "networkx", "Graph") and network.name else "network"


def fit(
    network: Any = None,
    *,
    degrees: Curve = None,
    clustering: Curve = None,
    clustering_by_degree: Curve = None,
    annd: Curve = None,
    range: Range = None,
    clustering_range: Range = None,
    values: Mapping[str, float] | None = None,
    weights: Mapping[str, float] | None = None,
    start: Model | None = None,
    free: bool = False,
    boxes: int | None = None,
    iterations: int | None = None,
    nodes: int | None = None,
    scale: float | None = None,
    seconds: float | None = None,
    steps: int | None = None,
    seed: int | None = None,
    method: Literal["replicas", "classic"] | None = None,
    energy: Literal["likeness", "paper"] | None = None,
    temperature: Range = None,
    memory: int | None = None,
    progress: Progress = None,
    **options: object,
) -> Fit:
    """Anneals a model towards one or more targets, as `mfng fit` does. Ctrl-C returns the best model so far.

    network
        Anything that `stats` takes, with the same `options`. Its three curves, counts, assortativity and
        connectedness are fitted, over its linked nodes, in the free form.
    degrees, clustering, clustering_by_degree, annd
        A curve: a formula in d (in c for `clustering`), the path of a table, a dict or rows of (place, value), or an
        array indexed by degree as `stats` returns it. For `degrees`, a list of whole numbers is the nodes' degrees,
        and a `Counter` a histogram. Pairs that could be either raise `ValueError`, unless pandas' labels tell.
    range, clustering_range
        Where formulas in d and in c hold, both ends included.
    values
        Single numbers by their keys in `Model.analyze`, such as `{"triangles": 1.6e6}`.
    weights
        How much each target counts, by its keyword or key. The default is 1.
    start
        A model to start from, with its locks and settings, and its targets if none are given.
    free
        Lets each probability be anything from 0 to 1. They otherwise sum to 1, as in the paper.
    boxes, iterations, nodes
        Fix m, k and N. By default m and k are searched for, and N is 10,000 or, for a network, searched for too.
    scale
        Makes the look-alike of a network so many times as large, from 0.1 to 10,000, with the same three curves.
    seconds, steps
        How long to anneal at most: 4.5 s by default, or 9 s for a network. With `steps`, `seed` decides the result.
    method, energy, temperature
        As the flags of those names.
    """
    if seconds is not None and steps is not None:
        raise ValueError("give seconds or steps, and not both")
    if not isinstance(start, Model | None):
        raise TypeError(f"start must be a Model, and not of the type {type(start).__name__}")
    sizes = {"boxes": boxes, "iterations": iterations, "nodes": nodes, "steps": steps, "seed": seed}
    settings: dict[str, Any] = {name: whole(name, value) for name, value in sizes.items()}
    settings.update(free=bool(free), method=method, energy=energy, temperature=_range("temperature", temperature))
    settings.update(seconds=None if seconds is None else float(seconds), scale=None if scale is None else float(scale))
    curves = {"degrees": degrees, "clustering": clustering, "clustering_by_degree": clustering_by_degree, "annd": annd}
    ranges = [_range("range", range), _range("clustering_range", clustering_range)]
    with calling("Fitting", progress, memory) as call:
        targets = {}
        if network is not None:
            read, _ = to_network(call, network, options)
            targets["network"] = _native.Target.of_network(call, _name_of(network), read)
        # The options are the network's if there is one, and otherwise the tables'.
        table_options = {name: value for name, value in options.items() if value is not None and network is None}
        for name, curve in curves.items():
            if curve is not None:
                targets[name] = _curve(call, name, curve, ranges, table_options)
        if table_options and not any(isinstance(c, str | os.PathLike) and os.path.exists(c) for c in curves.values()):
            raise TypeError(f"fit() got an unexpected keyword argument {next(iter(options))!r}")
        targets.update({name: _native.Target.of_value(name, value) for name, value in (values or {}).items()})
        if not targets and start is None:
            raise ValueError(f"give a target: network, {', '.join(curves)} or values")
        if unknown := sorted(set(weights or {}) - set(targets)):
            raise ValueError(f"the weight of {unknown[0]} names none of the targets given")
        weighted = [(name, target, (weights or {}).get(name, 1.0)) for name, target in targets.items()]
        best, others, report, text, stopped = _native.fit(call, weighted, start._document if start else None, settings)
    return Fit(Model._of(best), json.loads(report), stopped, text, tuple(Model._of(other) for other in others))
