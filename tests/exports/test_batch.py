import multiprocessing
import os
import sys

import pytest

from kenyadash.core.counties import COUNTIES, place_of
from kenyadash.core.errors import InputError
from kenyadash.exports import batch
from kenyadash.exports.order import Order
from tests.support.briefings import made_up_sources

ORDERS = [Order(places=[place_of([county])]) for county in COUNTIES]
forks = pytest.mark.skipif(sys.platform != "linux", reason="Only Linux has worker processes.")


@pytest.fixture
def decks(monkeypatch):
    def made_by(write, cores=2):
        monkeypatch.setattr(batch, "_cores", lambda: cores)
        monkeypatch.setattr(
            "kenyadash.exports.deck.write_deck", lambda _, order: write(order.places[0].name)
        )
        return batch.decks(made_up_sources(), ORDERS)

    before = set(multiprocessing.active_children())
    yield made_by
    assert set(multiprocessing.active_children()) <= before


@pytest.mark.parametrize("cores", [1, pytest.param(2, marks=forks)])
def test_decks_come_in_order_and_from_other_processes_if_there_are_cores(decks, cores):
    names, makers = zip(*decks(lambda name: (name, os.getpid()), cores), strict=True)
    assert list(names) == [county.name for county in COUNTIES]
    assert (os.getpid() in makers[1:]) == (cores == 1)


@forks
def test_a_worker_s_error_keeps_its_words(decks):
    def write(name):
        if name == "Lamu":
            raise InputError("Not for Lamu.")

    with pytest.raises(InputError, match="Not for Lamu"):
        list(decks(write))


@forks
def test_a_worker_that_dies_is_reported(decks):
    parent = os.getpid()
    with pytest.raises(OSError, match="was stopped"):
        list(decks(lambda name: os.getpid() == parent or os._exit(1)))


@forks
def test_closing_ends_the_workers(decks):
    before, contents = set(multiprocessing.active_children()), decks(str)
    next(contents), next(contents)
    assert len(set(multiprocessing.active_children()) - before) == 2
    contents.close()
