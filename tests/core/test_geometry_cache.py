import functools

import pytest

from immediate.core.geometry_cache import GeometryCache


def play(cache, keys):
    """Use some values of size 1, and return the keys of those that were made."""
    return [key for key in keys if cache.get(key) is None and cache.admits(key, 1) and cache.add(key, key, 1)]


def test_the_least_recently_used_makes_room_and_is_released():
    cache, released = GeometryCache(10), []
    for key in "abc":
        cache.get("a")
        cache.add(key, key.upper(), 4, functools.partial(released.append, key))
    assert ([cache.get(key) for key in "abc"], released, cache.size) == (["A", None, "C"], ["b"], 8)
    cache.add("a", "new", 1)
    assert (cache.get("a"), released, cache.size) == ("new", ["b", "a"], 5)


def test_a_value_that_alone_is_too_large_pushes_nothing_out():
    cache = GeometryCache(10)
    cache.add("small", 1, 5)
    assert not (cache.admits("large", 11) or cache.add("large", 2, 11) or cache.add("large", 2, 5, None, {"part": 6}))
    assert list(cache.entries) == ["small"]


def test_a_shared_part_counts_once_and_its_holders_can_be_dropped():
    cache = GeometryCache(100)
    for key, parts in {"a": {"x": 30}, "b": {"x": 30, "y": 20}, "c": {"y": 20}}.items():
        cache.add(key, key, 1, None, parts)
    assert cache.size == 53
    cache.drop_holders("x")
    assert (list(cache.entries), cache.size) == (["c"], 21)
    cache.clear()
    assert (cache.size, cache.holders) == (0, {})


def test_a_value_is_made_only_after_enough_sightings():
    assert play(GeometryCache(10, sightings=3), "abcabaaa") == ["a"]


def test_a_scene_that_is_too_large_is_not_made_again_and_gives_way_to_the_next():
    cache = GeometryCache(3, patience=10)
    assert play(cache, "abcde" * 20) == list("abc")
    assert sorted(play(cache, "xyz" * 20)) == list("xyz")


def test_a_release_that_raises_leaves_the_sizes_right():
    cache = GeometryCache(10)
    for key in "ab":
        cache.add(key, key, 4, lambda: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        cache.clear()
    assert (cache.size, cache.entries) == (0, {})
