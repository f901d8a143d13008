from importlib.metadata import version

from fea.importers.inp_cards import cards_of
from fea.sweeps.job import Geometry, Job, solve_point


def test_a_deck_travels_with_what_it_includes(tmp_path):
    deck, nodes = tmp_path / "part.inp", tmp_path / "nodes.txt"
    deck.write_text("*NODE, NSET=All, INPUT=nodes.txt\n*NSET, NSET=Left end, GENERATE\n1, 2, 1\n")
    nodes.write_text("1, 0, 0, 0\n2, 5, 0, 0\n")
    sent = Geometry.read(deck)

    nodes.write_text("1, 0, 0, 0\n2, 6, 0, 0\n")
    assert Geometry.read(deck).digest != sent.digest

    nodes.unlink()
    node, group = cards_of(deck, sent.content)
    assert node.table(4).tolist() == [[1, 0, 0, 0], [2, 5, 0, 0]]
    assert group.options == {"NSET": "Left end", "GENERATE": ""}


def test_a_worker_of_another_version_solves_nothing(tube):
    answer = solve_point(Job(tube, None).packed(), "0.0.1")
    assert answer.status == "failed"
    assert version("fea-verify") in answer.message
