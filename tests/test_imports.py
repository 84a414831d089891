from pathlib import Path

import grimp
import networkx as nx

ROOT = Path(__file__).parents[1]


def test_no_modules_import_each_other_in_a_circle():
    """Imports inside functions and for type checking count. The top package only names the API."""
    graph = grimp.build_graph("mapsmt", cache_dir=None)
    edges = {m: graph.find_modules_directly_imported_by(m) for m in graph.modules - {"mapsmt"}}
    assert len(edges) == len(list((ROOT / "mapsmt").rglob("*.py"))) - 1
    groups = nx.strongly_connected_components(nx.DiGraph(edges))
    assert [sorted(group) for group in groups if len(group) > 1] == []
