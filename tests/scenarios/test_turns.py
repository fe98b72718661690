import pytest

from kenyadash.scenarios import turns


@pytest.mark.parametrize(("cores", "alone", "beside_another"), [(1, 1, 1), (2, 2, 1), (8, 8, 4)])
def test_a_run_takes_its_share_of_the_cores(cores, alone, beside_another, monkeypatch):
    monkeypatch.setattr(turns, "_CORES", cores)
    with turns.turn_for(47) as threads:
        assert threads == alone
    with turns.turn_for(1) as for_a_county, turns.turn_for(47) as threads:
        assert (for_a_county, threads) == (1, beside_another)


def test_a_run_that_fails_gives_up_its_turn():
    with pytest.raises(ZeroDivisionError), turns.turn_for(47):
        raise ZeroDivisionError
    assert not turns._in_hand and turns._LARGE_RUNS.acquire(blocking=False)
    turns._LARGE_RUNS.release()
