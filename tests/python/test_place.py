import csv
import pickle

import mfng
import networkx as nx
import numpy as np
import pytest

pytestmark = pytest.mark.filterwarnings("ignore::mfng.Notice")


def rows(path):
    with open(path) as file:
        return [(row["node"], float(row["coordinate"]), row["digits"]) for row in csv.DictReader(file)]


def test_a_file_is_placed_as_the_command_places_it(model, command):
    command("sample model.json -o graph.txt")
    report = command("place model.json graph.txt -o theirs.csv --json")
    places = model.place("graph.txt")
    places.save("ours.csv")
    assert rows("ours.csv") == rows("theirs.csv")
    assert places.bits_per_link == report["bits_per_link"] > places.bits_per_link_by_chance
    assert places.digits.shape == (len(places.nodes), 6) and places.svg(title=True).count("<image") == 2
    assert np.array_equal(pickle.loads(pickle.dumps(places)).digits, places.digits)


def test_nodes_keep_their_names_and_cliques_get_their_boxes():
    graph = nx.relabel_nodes(nx.barbell_graph(10, 0), lambda node: (node // 10, node))
    model = mfng.Model([0.5, 0.5], [[0.95, 0.01], [0.01, 0.95]], iterations=1, nodes=20, normalized=False)
    places = model.place(graph)
    assert places.nodes == list(graph)
    assert len({(name[0], digit) for name, (digit,) in zip(places.nodes, places.digits, strict=True)}) == 2
    assert set(places.digits.ravel()) == {0, 1} and ((places.coordinates > 0.5) == places.digits.ravel()).all()
    for matrix in (nx.to_numpy_array(graph), nx.to_scipy_sparse_array(graph)):
        assert model.place(matrix).nodes == list(range(20))
    assert model.place(np.array([[70, 5], [5, 9], [9, 70]])).nodes == [5, 9, 70]
    with pytest.raises(ValueError, match="too few"):
        model.place(nx.path_graph(30))


def test_a_scale_multiplies_the_edges():
    graph = nx.powerlaw_cluster_graph(300, 3, 0.3, seed=1)
    large = mfng.fit(network=graph, scale=20, steps=1500).model
    assert large.analyze()["edges"] == pytest.approx(20 * graph.number_of_edges(), rel=0.05)
