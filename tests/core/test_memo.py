import weakref

from kenyadash.core.memo import cache_per_owner


class Owner:
    pass


def test_each_owner_has_a_bounded_cache_that_goes_with_it():
    part = cache_per_owner(2)(lambda owner, number: Owner())
    published, refit = Owner(), Owner()
    kept = part(published, 1)
    made = [weakref.ref(part(refit, number)) for number in range(3)]
    assert part(published, 1) is kept
    assert [each() is None for each in made] == [True, False, False]
    del refit
    assert not any(each() for each in made)
