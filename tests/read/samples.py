"""One small network in every format, each written by a library other than ours."""

import networkx as nx
import numpy as np
import pandas as pd
import scipy.io
import scipy.sparse as sp

OPINIONS = {1: 0.25, 2: 0.5, 3: 1.0, 4: 0.75}
EDGES = pd.DataFrame({"source": [3, 1, 2], "target": [2, 2, 2], "weight": [2, 1.5, 3]})
NODES = pd.DataFrame({"id": list(OPINIONS), "opinion": list(OPINIONS.values())})


def graph(directed=False):
    result = nx.from_pandas_edgelist(
        EDGES, edge_attr=True, create_using=nx.DiGraph if directed else nx.Graph
    )
    result.add_nodes_from((node, {"opinion": value}) for node, value in OPINIONS.items())
    return result


def matrix(directed=False):
    return nx.to_scipy_sparse_array(graph(directed), list(OPINIONS))


def workbook(path, _):
    with pd.ExcelWriter(path) as writer:
        NODES.to_excel(writer, sheet_name="People", index=False, startrow=2, startcol=1)
        EDGES.to_excel(writer, sheet_name="Ties", index=False)


WRITERS = {
    "g.csv": lambda path, _: EDGES.to_csv(path, index=False),
    "g.parquet": lambda path, _: EDGES.to_parquet(path),
    "g.xlsx": workbook,
    "columns.npz": lambda path, _: np.savez(path, **EDGES, **NODES),
    "g.graphml": lambda path, d: nx.write_graphml(graph(d), path, infer_numeric_types=True),
    "g.gexf": lambda path, d: nx.write_gexf(graph(d), path),
    "g.gml": lambda path, d: nx.write_gml(graph(d), path),
    "g.mtx": lambda path, d: scipy.io.mmwrite(path, matrix(d)),
    "dense.mtx": lambda path, d: scipy.io.mmwrite(path, matrix(d).toarray()),
    "g.npz": lambda path, d: sp.save_npz(path, matrix(d), compressed=False),
    "dense.npz": lambda path, d: np.savez(path, adjacency=matrix(d).toarray()),
}
TABLES = {"g.csv", "g.parquet", "g.xlsx", "columns.npz"}  # which do not say if they are directed
WITH_OPINIONS = {"g.xlsx", "columns.npz", "g.graphml", "g.gexf", "g.gml"}
