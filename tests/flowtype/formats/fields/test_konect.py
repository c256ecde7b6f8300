"""KONECT's edge lists."""

from samples import named_edges, read


def test_comments_without_a_blank():
    network = read("%sym unweighted\n%2 3 3\n2 1\n3 2\n", unit=True)
    assert named_edges(network) == [("2", "1", 1), ("3", "2", 1)]
    assert network.two_way.all()
