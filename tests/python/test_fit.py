import json
import os
import pickle
import signal
import subprocess
import threading
from collections import Counter
from pathlib import Path

import mfng
import networkx as nx
import numpy as np
import pandas
import pytest

# Short fits are seldom close.
pytestmark = pytest.mark.filterwarnings("ignore::mfng.Notice")
ENDLESS = {"degrees": "d^-2", "range": (1, 200), "steps": 10**7, "method": "classic"}


@pytest.fixture
def ctrl_c():
    """A shell starts background jobs with SIGINT ignored, and Python then leaves it so."""
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, inherited)


def saved_targets(fit):
    fit.model.save("fitted.json")
    return json.loads(Path("fitted.json").read_text())["target"]


def test_a_formula_and_a_number_give_the_commands_fit(command):
    flags = "--degrees d^-2 --range 1..50 --value transitivity=0.02 --weight transitivity=2 --free --steps 300 --seed 4"
    theirs = command(f"fit {flags} -o theirs.json --json")
    numbers = {"values": {"transitivity": 0.02}, "weights": {"transitivity": 2}}
    fit = mfng.fit(degrees="d^-2", range=(1, 50), **numbers, free=True, steps=300, seed=4)
    fit.model.save("ours.json")
    assert Path("ours.json").read_text() == Path("theirs.json").read_text()
    assert {**fit.report, "seconds": 0} == {**theirs, "seconds": 0} and fit.verdict == theirs["verdict"]
    assert pickle.loads(pickle.dumps(fit)) == fit and f"A {fit.verdict} fit" in str(fit)
    command("figure curves theirs.json --samples 0 -o curves.svg")
    assert fit._repr_svg_() == Path("curves.svg").read_text() and "<img" in fit._repr_html_()


def test_a_networkx_graph_gives_the_fit_of_its_file(command):
    graph = nx.les_miserables_graph()
    nx.write_graphml(graph, "graph.graphml")
    theirs = command("fit --network graph.graphml --steps 300 -o theirs.json --json")
    fit = mfng.fit(network=graph, steps=300)
    assert fit.model == mfng.Model.load("theirs.json") and fit.card == theirs["card"]


def test_every_form_of_observed_degrees_is_the_same_target():
    graph = nx.path_graph(6)
    Path("degrees.csv").write_text("degree,count\n1,2\n2,4\n")
    degrees = [1, 2, 2, 2, 2, 1]
    for form in (degrees, np.array(degrees), graph.degree, {2: 4, 1: 2}, [(1, 2), (2, 4)], "degrees.csv"):
        assert saved_targets(mfng.fit(degrees=form, steps=1))[0]["counts"] == [[1, 2], [2, 4]]
    with pytest.raises(ValueError, match="node: degree"):
        mfng.fit(degrees=dict(graph.degree), steps=1)


def frame(graph):
    return pandas.DataFrame(graph.degree, columns=["node", "degree"])


CLEAR_DEGREES = {
    "filtered": lambda graph: frame(graph)[frame(graph).degree > 0].degree,
    "sorted": lambda graph: frame(graph).degree.sort_values(),
    "frame": frame,
    "value_counts": lambda graph: frame(graph).degree.value_counts().sort_index(),
    "counted frame": lambda graph: frame(graph).degree.value_counts().reset_index(),
    "grouped": lambda graph: frame(graph).groupby("degree").size(),
    "Counter": lambda graph: Counter(degree for _, degree in graph.degree),
    "names": lambda graph: {f"n{node}": degree for node, degree in graph.degree},
}
OPEN_DEGREES = {
    "dict": lambda graph: dict(graph.degree),
    "pairs": lambda graph: list(graph.degree),
    "gapped": lambda graph: {7 * node + 3: degree for node, degree in graph.degree},
    "series": lambda graph: pandas.Series(dict(graph.degree)).sort_values(),
    "histogram": lambda graph: dict(Counter(degree for _, degree in graph.degree)),
    "enumerated": lambda graph: dict(enumerate(nx.degree_histogram(graph))),
}


@pytest.mark.parametrize("form", [*CLEAR_DEGREES, *OPEN_DEGREES])
def test_degrees_are_read_rightly_or_refused_with_the_way_to_say_which(form):
    graphs = [nx.gnm_random_graph(10 + 17 * seed, 12 + 30 * seed, seed=seed) for seed in range(6)]
    refused = 0
    for graph in [*graphs, nx.karate_club_graph(), nx.barabasi_albert_graph(400, 2, seed=1)]:
        try:
            target = saved_targets(mfng.fit(degrees=(CLEAR_DEGREES | OPEN_DEGREES)[form](graph), steps=1))[0]
        except ValueError as error:
            assert form in OPEN_DEGREES and "Counter" in str(error)
            refused += 1
            continue
        linked = Counter(degree for _, degree in graph.degree if degree)
        assert {degree: count for degree, count in target["counts"] if degree and count} == linked
    assert refused <= 4


def test_measured_curves_are_targets_as_they_come():
    measured = mfng.stats(nx.lollipop_graph(3, 1))
    fit = mfng.fit(degrees=measured["degree_distribution"], annd=measured["annd_by_degree"], steps=1)
    degrees, annd = (target["points"] for target in saved_targets(fit))
    assert degrees == [[0, 0], [1, 0.25], [2, 0.5], [3, 0.25]] and annd[:2] == [[1, 3], [2, 2.5]]


def test_a_fit_that_is_not_close_warns_with_a_keyword_to_try():
    with pytest.warns(mfng.Notice) as caught:
        fit = mfng.fit(values={"mean_degree": 900}, nodes=100, steps=200)
    messages = " ".join(str(warning.message) for warning in caught)
    assert fit.verdict == "poor" and fit.complaints[0] in messages and "nodes=" in messages and "--" not in messages


@pytest.mark.parametrize(
    ("arguments", "error", "cause"),
    [
        ({}, ValueError, "give a target"),
        ({"degrees": "d^-2"}, ValueError, r"range=\(1, 200\)"),
        ({"degrees": "d^^2", "range": (1, 9)}, ValueError, r"\n +\^"),
        ({"degrees": "d", "range": "1..9"}, ValueError, "two numbers"),
        ({"degrees": "missing.csv"}, FileNotFoundError, "missing.csv"),
        ({"degrees": [3, -1, 4]}, ValueError, "not negative"),
        ({"values": {"diameter": 3}}, ValueError, "the names are"),
        ({"values": {"edges": 3}, "weights": {"annd": 2}}, ValueError, "names none"),
        ({"values": {"edges": 3}, "seconds": 0}, ValueError, "seconds is 0"),
        ({"values": {"edges": 3}, "boxes": 99}, ValueError, "boxes is 99"),
        ({"values": {"edges": 3}, "second": 1}, TypeError, "second"),
        ({"network": nx.empty_graph(5)}, ValueError, "no links"),
    ],
)
def test_a_bad_fit_is_refused_with_its_cause(arguments, error, cause):
    with pytest.raises(error, match=cause):
        mfng.fit(**arguments)


def test_ctrl_c_from_another_thread_stops_a_fit_and_keeps_its_best_model(ctrl_c):
    has_begun, shares = threading.Event(), []

    def follow(share):
        shares.append(share)
        if share > 0:
            has_begun.set()

    threading.Thread(target=lambda: has_begun.wait() and os.kill(os.getpid(), signal.SIGINT)).start()
    with pytest.warns(mfng.Notice, match="stopped"):
        # A signal that lands in the callback raises there, which stops the fit just the same.
        fit = mfng.fit(**ENDLESS, progress=follow)
    assert fit.stopped and 0 < fit.report["steps"] < ENDLESS["steps"] and shares == sorted(shares)
    assert fit.report["energy"] < mfng.fit(**{**ENDLESS, "steps": 1}).report["energy"]


def test_any_other_exception_ends_the_work_and_is_raised():
    with pytest.raises(ZeroDivisionError):
        mfng.fit(**ENDLESS, progress=lambda _: 1 / 0)


def test_ctrl_c_ends_a_long_sample(model, ctrl_c):
    with pytest.raises(KeyboardInterrupt):
        model.svg("degree", samples=10_000, progress=lambda _: signal.raise_signal(signal.SIGINT))


def test_the_wheels_command_ends_by_the_signal(scripts):
    mfng.Model([1], [[0.5]], 1, 10**6, normalized=False).save("huge.json")
    with subprocess.Popen([scripts / "mfng", "sample", "huge.json", "-o", "-"], stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        process.stdout.read()
    assert process.returncode == -signal.SIGINT


def test_the_alternatives_have_the_same_degrees_and_survive_a_pickle():
    fit = mfng.fit(degrees="exp(-(ln(d/30)/0.35)^2/2)/d", range=(8, 90), free=True, boxes=3, iterations=4, steps=2000)
    others = pickle.loads(pickle.dumps(fit)).alternatives
    assert len(others) == len(fit.report["alternatives"]) > 2
    best, *rest = (model.analyze() for model in (fit.model, *others))
    assert all(other["mean_degree"] == pytest.approx(best["mean_degree"], rel=0.02) for other in rest)
    assert any(abs(other["assortativity"] - best["assortativity"]) > 0.05 for other in rest)
