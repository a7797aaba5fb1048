"""Damaged files give a network or a ValueError, and nothing else. FJSWAY_FUZZ sets the rounds."""

import os
import random
import warnings

import pytest

import fjsway
from tests.read import samples

ROUNDS = int(os.environ.get("FJSWAY_FUZZ", 150))
PIECES = [
    *(bytes([byte]) for byte in b'\0\n\r\t ",;|#%-+.e019[]<>/\xff'),
    *(b"nan", b"1e999", b"9" * 30, b"\xef\xbb\xbf", b"id", b"source", b"weight", b"null", b"{}"),
]


def damaged(data, rng):
    data = bytearray(data)
    for _ in range(rng.choice([1, 1, 2, 5])):
        at, other = rng.randrange(len(data) + 1), rng.randrange(len(data) + 1)
        piece = rng.choice([rng.choice(PIECES), data[other : other + rng.randrange(40)], b""])
        data[at : at + rng.choice([0, len(piece), 1, 8])] = piece
    return data


@pytest.mark.parametrize("name", [*samples.WRITERS, "nodes.csv", "result.json"])
def test_damage_is_refused_cleanly(tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    samples.NODES.assign(resistance=0.5, voter="yes", cost=2).to_csv("nodes.csv", index=False)
    edges = name if name in samples.WRITERS else "g.csv"
    samples.WRITERS[edges](edges, False)
    fjsway.flip(fjsway.read_network(edges, "nodes.csv"), method="greedy").to_json("result.json")
    sound, refused = (tmp_path / name).read_bytes(), 0
    for seed in range(ROUNDS):
        (tmp_path / name).write_bytes(damaged(sound, random.Random(seed)))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            try:
                if name == "result.json":
                    fjsway.read_result(name)
                else:
                    alone = seed % 2 and name in samples.WITH_OPINIONS
                    fjsway.read_network(edges, None if alone else "nodes.csv")
            except ValueError as error:
                assert edges in str(error) or name in str(error) or "nodes.csv" in str(error), seed
                refused += 1
    assert refused > ROUNDS / 20
