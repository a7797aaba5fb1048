"""One small network in every format, each written by a library other than ours."""

import inspect
import json
import tarfile
import zipfile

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


def archive(path, _):
    with zipfile.ZipFile(path, "w") as packed:
        packed.writestr("data/edges.csv", EDGES.to_csv(index=False))
        packed.writestr("data/nodes.csv", NODES.to_csv(index=False))


def tar(path, directed):
    WRITERS["g.gml"]("member.gml", directed)
    with tarfile.open(path, "w", format=tarfile.USTAR_FORMAT) as packed:
        packed.add("member.gml")


def node_link(graph):
    """NetworkX 3.4 renamed the parameter."""
    known = inspect.signature(nx.node_link_data).parameters
    return nx.node_link_data(graph, **{"edges" if "edges" in known else "link": "links"})


def as_json(convert):
    def write(path, directed):
        with open(path, "w") as file:
            json.dump(convert(graph(directed)), file)

    return write


def labelled(directed):
    return nx.to_pandas_adjacency(graph(directed))


def pajek(path, directed):
    named = type(graph(directed))()
    named.add_nodes_from((node, {"opinion": str(value)}) for node, value in OPINIONS.items())
    named.add_edges_from(graph(directed).edges(data=True))
    nx.write_pajek(named, path)


def matlab(path, directed, dense=False):
    adjacency = matrix(directed).toarray() if dense else matrix(directed)
    scipy.io.savemat(path, {"A": adjacency, **NODES}, do_compression=dense)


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
    "dense.npy": lambda path, d: np.save(path, matrix(d).toarray()),
    "edges.npy": lambda path, _: np.save(path, np.vstack([EDGES, [4, 4, 0]])),
    "g.edgelist": lambda path, d: nx.write_edgelist(graph(d), path),
    "multiline.adjlist": lambda path, d: nx.write_multiline_adjlist(graph(d), path),
    "matrix.csv": lambda path, d: labelled(d).to_csv(path),
    "matrix.xlsx": lambda path, d: labelled(d).to_excel(path),
    "matrix.parquet": lambda path, d: labelled(d).rename(columns=str).to_parquet(path),
    "matrix.txt": lambda path, d: np.savetxt(path, matrix(d).toarray()),
    "g.net": pajek,
    "g.mat": matlab,
    "dense.mat": lambda path, d: matlab(path, d, dense=True),
    "links.json": as_json(node_link),
    "adjacency.json": as_json(nx.adjacency_data),
    "cytoscape.json": as_json(nx.cytoscape_data),
    "neighbours.json": as_json(nx.to_dict_of_dicts),
    "g.zip": archive,
    "g.tar": tar,
}
# These do not say if they are directed.
TABLES = {"g.csv", "g.parquet", "g.xlsx", "columns.npz", "edges.npy", "g.edgelist", "g.zip"}
TABLES |= {"multiline.adjlist"}
WITH_OPINIONS = {"g.xlsx", "columns.npz", "g.graphml", "g.gexf", "g.gml", "g.net", "g.zip", "g.tar"}
WITH_OPINIONS |= {"g.mat", "dense.mat", "links.json", "adjacency.json", "cytoscape.json"}
