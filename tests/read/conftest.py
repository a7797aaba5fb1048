"""Reads files from their contents, and keeps the warnings."""

import warnings
from dataclasses import dataclass

import pytest

import fjsway


@dataclass
class Reading:
    net: fjsway.Network
    warnings: str

    @property
    def summary(self):
        return self.net.summary()

    @property
    def opinions(self):
        return dict(zip(self.net.nodes, self.net.opinions.tolist(), strict=True))

    @property
    def edges(self):
        """By label. An undirected edge is there once, with the lesser label first."""
        entries, nodes = self.net.adjacency.tocoo(), self.net.nodes
        listed = zip(entries.row, entries.col, entries.data.tolist(), strict=True)
        found = {(nodes[u], nodes[v]): weight for u, v, weight in listed}
        return {(u, v): w for (u, v), w in found.items() if self.net.directed or u <= v}


def _recorded(call, *arguments, **options):
    with warnings.catch_warnings(record=True) as seen:
        warnings.simplefilter("always", fjsway.InputWarning)
        net = call(*arguments, **options)
    return Reading(net, " ".join(str(warning.message) for warning in seen))


@pytest.fixture
def build():
    return lambda *arguments, **options: _recorded(fjsway.Network, *arguments, **options)


@pytest.fixture
def load(tmp_path, monkeypatch):
    """Text and bytes are contents, a function writes a file, and anything else is passed on."""
    monkeypatch.chdir(tmp_path)

    def place(name, content):
        if callable(content):
            with open(name, "wb") as file:
                content(file)
        elif isinstance(content, str | bytes):
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        else:
            return content
        return name

    def loader(edges, nodes=None, name="edges", **options):
        files = place(name, edges), place("nodes", nodes)
        return _recorded(fjsway.read_network, *files, **options)

    return loader
