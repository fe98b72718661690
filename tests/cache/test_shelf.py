import os

import numpy as np
import pytest

from kenyadash.cache.shelf import Shelf

VALUES = np.arange(12, dtype=np.float32).reshape(4, 3)


@pytest.fixture(params=["as it is", "as on Windows"])
def shelf(request, monkeypatch):
    if request.param == "as on Windows":
        monkeypatch.delattr(os, "preadv", raising=False)
        monkeypatch.delattr(os, "memfd_create", raising=False)
    return Shelf(3, VALUES.nbytes)


def test_a_slot_gives_back_as_much_as_is_asked_for(shelf):
    shelf.put(2, VALUES)
    shelf.put(0, -VALUES)
    out = np.zeros_like(VALUES)
    shelf.read_into(2, out[:0])
    shelf.read_into(2, out[:3])
    assert np.array_equal(out[:3], VALUES[:3]) and not out[3].any()
    assert [slot in shelf for slot in range(3)] == [True, False, True]


@pytest.mark.skipif(not hasattr(os, "fork"), reason="Windows serves from one process.")
def test_what_one_worker_keeps_the_others_can_read():
    shelf, out = Shelf(2, VALUES.nbytes), np.zeros_like(VALUES)
    if not (worker := os.fork()):
        try:
            shelf.put(1, VALUES)
        finally:
            os._exit(0)
    os.waitpid(worker, 0)
    shelf.read_into(1, out)
    assert 1 in shelf and np.array_equal(out, VALUES)
