"""Write examples/village.csv: an invented network of friendships, in the layout of Gephi's export.

./run python -m tools.make_example
"""

from pathlib import Path

import networkx as nx
import numpy as np

PATH = Path(__file__).resolve().parents[1] / "examples/village.csv"
QUARTERS = {"mill": 40, "harbour": 32, "hill": 28, "market": 20}


def friendships() -> list[tuple[str, str, int]]:
    """Each quarter has its hubs. A few ties join it to the next."""
    rng, ties = np.random.default_rng(1), []
    for seed, (name, size) in enumerate(QUARTERS.items()):
        for a, b in nx.powerlaw_cluster_graph(size, 2, 0.5, seed).edges:
            ties.append((f"{name} {a + 1}", f"{name} {b + 1}", int(rng.integers(1, 5))))
    for one, other in nx.utils.pairwise(QUARTERS):
        ends = (1 + rng.choice(QUARTERS[name], 4, replace=False) for name in (one, other))
        ties += [(f"{one} {a}", f"{other} {b}", 1) for a, b in zip(*ends, strict=True)]
    return ties


if __name__ == "__main__":
    rows = (f"{a},{b},Undirected,{weight}\n" for a, b, weight in friendships())
    PATH.write_text("Source,Target,Type,Weight\n" + "".join(rows))
