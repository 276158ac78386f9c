import base64
import json
import multiprocessing
import pickle
import re
import subprocess
import xml.etree.ElementTree as ElementTree
import zlib
from pathlib import Path

import mfng
import networkx as nx
import numpy as np
import pytest

VIEWS = "measure map levels relief links network growth subgraphs landscape degree clustering annd curves".split()


@pytest.mark.parametrize("theory", ["exact", "paper"])
def test_analyze_has_the_commands_keys_and_numbers(model, command, theory):
    ours, theirs = model.analyze(theory), command(f"analyze model.json --theory {theory} --json")
    assert list(ours) == list(theirs)
    for key, value in theirs.items():
        np.testing.assert_array_equal(ours[key], np.array(value, dtype=float))
    assert isinstance(ours["degree_distribution"], np.ndarray) and np.isnan(ours["clustering_by_degree"][1])


@pytest.mark.parametrize("flag", ["", "--drop-isolated"])
def test_a_seed_gives_the_commands_graph(model, command, flag):
    command(f"sample model.json --seed 7 -o graph.npy {flag}")
    graph = model.sample(seed=7, drop_isolated=bool(flag))
    np.testing.assert_array_equal(graph.edges, np.load("graph.npy"))
    assert graph.nodes == (len(np.unique(graph.edges)) if flag else 1500)


def test_other_libraries_get_the_same_graph_with_its_isolated_nodes(model):
    graph = model.sample()
    edges, ours, theirs = set(map(tuple, graph.edges.tolist())), graph.to_networkx(), graph.to_igraph()
    assert nx.number_of_isolates(ours) > 0 and len(ours) == theirs.vcount() == 1500
    assert set(ours.edges) == set(theirs.get_edgelist()) == edges
    assert (graph.to_scipy() != nx.to_scipy_sparse_array(ours)).nnz == 0


def test_a_graph_past_the_budget_is_refused_and_comes_in_batches():
    model = mfng.Model([1], [[0.01]], 1, 25_000, normalized=False)
    with pytest.raises(ValueError, match=r"past the budget.*batches\(\)"):
        model.sample(memory=10)
    batches = list(model.batches(seed=3, memory=10))
    assert len(batches) > 1
    np.testing.assert_array_equal(np.concatenate(batches), model.sample(seed=3).edges)


def test_scaling_warns_at_the_callers_line():
    with pytest.warns(mfng.Notice, match="sum to 2.*normalized=False") as caught:
        model = mfng.Model(np.array([0.5, 0.5]), np.full((2, 2), 0.5), np.int64(3), 1e6)
    assert caught[0].filename == __file__
    assert (model.probabilities == 0.25).all() and model.nodes == 10**6 and eval(repr(model)) == model


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"lengths": [0.5, float("nan")]}, "lengths is not a finite number"),
        ({"probabilities": [[0.1, 0.2], [0.3, 0.4]]}, "probabilities.0..1."),
        ({"probabilities": [0.5, 0.5]}, "not a list"),
        ({"iterations": 2.5}, "iterations"),
        ({"nodes": -3}, "nodes"),
        ({"nodes": 10**30}, "nodes"),
        ({"nodes": object()}, "nodes"),
    ],
)
def test_a_bad_model_names_its_field(change, cause):
    good = {"lengths": [0.5, 0.5], "probabilities": [[0.25] * 2] * 2, "iterations": 2, "nodes": 10}
    with pytest.raises(ValueError, match=cause):
        mfng.Model(**{**good, **change})


def test_each_kind_of_trouble_has_its_exception(model):
    with pytest.raises(FileNotFoundError) as missing:
        mfng.Model.load("missing.json")
    assert missing.value.filename == "missing.json"
    with pytest.raises(FileNotFoundError):
        model.save("missing/model.json")
    Path("cut.json").write_text(Path("model.json").read_text()[:40])
    for call, cause in [
        (lambda: mfng.Model.load("cut.json"), "cut off"),
        (lambda: model.sample(seed=-1), "seed is -1"),
        (lambda: model.analyze("best"), "exact, paper"),
        (lambda: model.analyze(max_degree=10**9), "at most 10,000,000"),
        (lambda: model.svg("moon"), "one of measure, map"),
        (lambda: model.svg("degree", x="cubic"), "x cannot be .cubic.*linear, log"),
        (lambda: model.svg("degree", width_mm=1), "width_mm cannot be .1.*50 to 500"),
        (lambda: model.link("example.org"), "https://"),
    ]:
        with pytest.raises(ValueError, match=cause):
            call()
    with pytest.raises(TypeError, match="colour is not an option.*colours"):
        model.svg("map", colour="log")


@pytest.mark.parametrize("name", ["release_1_curve_fit.json", "release_1_network_fit.json"])
def test_a_released_file_keeps_its_targets_through_a_pickle(name):
    path = Path(__file__).parent.parent / "data" / name
    pickle.loads(pickle.dumps(mfng.Model.load(path))).save("again.json")
    before, after = json.loads(path.read_text()), json.loads(Path("again.json").read_text())
    assert all(after[key] == before[key] for key in ("probabilities", "target", "seed"))


@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_processes_draw_the_same_graphs_after_the_parent_has_used_its_threads(model, method):
    expected = [model.sample(seed).edges for seed in range(3)]
    with multiprocessing.get_context(method).Pool(2) as pool:
        graphs = pool.map_async(model.sample, range(3)).get(timeout=120)
    assert all(np.array_equal(graph.edges, edges) for graph, edges in zip(graphs, expected, strict=True))


@pytest.mark.parametrize("view", VIEWS)
def test_every_view_is_the_commands_figure(command, view):
    model = mfng.Model([0.3, 0.7], [[0.9, 0.2], [0.2, 0.3]], 3, 100, normalized=False)
    model.save("model.json")
    command(f"figure {view} model.json -o view.svg --samples 3 --width-mm 150 --title")
    assert model.svg(view, samples=3, width_mm=150, title=True, dark=False) == Path("view.svg").read_text()


def test_a_notebook_shows_the_measure_and_the_map(model):
    images = [image.get("href").split(",")[1] for image in ElementTree.fromstring(model._repr_svg_())]
    titles = [ElementTree.fromstring(base64.b64decode(image))[0].text for image in images]
    assert len(titles) == 2 and "measure" in titles[0] and "probability" in titles[1]


def test_a_link_holds_the_model(model, monkeypatch):
    monkeypatch.setenv("MFNG_PAGE", "https://example.org/mfng/")
    packed = re.fullmatch(r"https://example\.org/mfng/#z=(.*)", model.link())[1]
    assert json.loads(zlib.decompress(base64.urlsafe_b64decode(packed + "==")))["lengths"] == [0.3, 0.7]


def test_without_a_display_the_window_says_so(model, scripts, monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)
    program = subprocess.run([scripts / "mfng-explorer"], capture_output=True, text=True)
    assert program.returncode == 1 and "no display" in program.stderr
    monkeypatch.setattr("mfng._programs._SECONDS_TO_FAIL", 60)
    with pytest.raises(OSError, match="no display"):
        model.explore()
