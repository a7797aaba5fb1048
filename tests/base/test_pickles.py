"""Released pickles open, and new ones name public paths only."""

import pickle
import pickletools
import re
from pathlib import Path

import numpy as np
import pytest

import fjsway
from fjsway import fast, generators, reference

RELEASED = Path(__file__).parents[1] / "stored" / "public-names-1.pickle"


@pytest.fixture(scope="module")
def stored():
    return pickle.loads(RELEASED.read_bytes())


@pytest.mark.parametrize("again", [False, True])
def test_every_released_class_opens_whole(stored, again):
    objects = pickle.loads(pickle.dumps(stored["objects"])) if again else stored["objects"]
    assert len(objects) == 10
    for name, value in objects.items():
        assert type(value) is getattr(fjsway, name)
    for name, said in stored["summaries"].items():
        figures = [re.findall(r"\d[\d.]*\b", text) for text in (said, objects[name].summary())]
        assert figures[0] == figures[1]
    net = objects["Network"]
    assert fjsway.equilibrium(net) == pytest.approx(objects["Result"].opinions_before)
    assert np.array_equal(objects["Optimum"].resistance, fjsway.unbudgeted_optimum(net).resistance)
    assert objects["Defence"].network.protected.sum() == 2
    assert objects["Runs"].overlap().shape == (2, 2)
    assert objects["Audit"].html().startswith("<!DOCTYPE html>")
    assert not objects["Robustness"].costs.flags.writeable


def test_released_functions_open(stored):
    assert len(stored["functions"]) == 14
    for name, function in stored["functions"].items():
        assert function is getattr(fjsway, name)


def test_new_pickles_name_no_private_module(stored):
    modules = (fast, generators, reference)
    public = [getattr(module, name) for module in modules for name in module.__all__]
    words = [str(word) for _, word, _ in pickletools.genops(pickle.dumps([stored, public]))]
    named = {word for word in words if word.startswith("fjsway")}
    assert named == {"fjsway", *(module.__name__ for module in modules)}


@pytest.mark.parametrize(
    "name", ["Network", "Result", "Optimum", "Defence", "Robustness", "Audit", "Runs"]
)
def test_a_newer_pickle_is_refused(stored, name):
    value = stored["objects"][name]
    state = value.__getstate__()
    assert state["version"] == 4
    with pytest.raises(ValueError, match="format 5 needs a newer fjsway"):
        type(value).__new__(type(value)).__setstate__(state | {"version": 5})
