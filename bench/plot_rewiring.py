"""The picture in docs/links.md: python -m bench.plot_rewiring"""

import matplotlib.pyplot as plt
import networkx as nx

import fjsway


def main(path: str = "docs/figures/rewire.png") -> None:
    net = fjsway.example("karate")
    plan, graph = fjsway.rewire(net, 5), nx.from_scipy_sparse_array(net.adjacency)
    places = nx.kamada_kawai_layout(graph)
    figure, axes = plt.subplots(1, 2, figsize=(9, 3.8), layout="constrained")
    before = "Before", fjsway.equilibrium(net), plan.value_before, ()
    after = "After five new edges", plan.opinions, plan.value, plan.edges
    for ax, (title, opinions, value, new) in zip(axes, (before, after), strict=True):
        nx.draw_networkx_edges(graph, places, ax=ax, edge_color="0.8")
        nx.draw_networkx_edges(graph, places, list(new), ax=ax, width=2)
        style = {"cmap": "coolwarm", "vmin": 0, "vmax": 1, "edgecolors": "0.3", "node_size": 120}
        nodes = nx.draw_networkx_nodes(graph, places, ax=ax, node_color=opinions, **style)
        ax.set_title(f"{title}: polarisation {value:.3f}")
        ax.set_axis_off()
    figure.colorbar(nodes, ax=axes, label="opinion", shrink=0.8)
    figure.savefig(path, dpi=100)


if __name__ == "__main__":
    main()
