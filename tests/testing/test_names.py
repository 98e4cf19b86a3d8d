import itertools
import re

from immediate.testing.names import file_stem, folder_name

IDS = ["a", "A", "a-b", "a.b", "a@b", "a/b", "a\\b", "a b", "a_b", "../../up", "", "a]", "é", "e\u0301", "\ud800", "\0"]
IDS += ["x" * 300, "x" * 301, 'a:*?"<>|', "a.", "2"]


def test_ordinary_names_are_kept():
    assert folder_name("test_gears.py") == "test_gears"
    assert file_stem(["test_turn"], None) == "test_turn"
    assert file_stem(["test_turn[0.5-flat]"], "front") == "test_turn-0.5-flat@front"


def test_a_digest_never_changes_since_users_commit_it():
    assert file_stem(["TestGears", "test_turn"], None) == "TestGears.test_turn+2b2f12dcab"


def test_names_are_distinct_without_case_and_legal_everywhere():
    functions = ["test", "Test", "nul", "test-a", *(f"test[{each}]" for each in IDS)]
    cases = list(itertools.product([[], ["TestA"], ["Testa"], ["con"], ["TestA", "TestB"]], functions, [None, *IDS]))
    stems = [file_stem([*classes, function], label) for classes, function, label in cases]
    folders = [folder_name(f"{each}.py") for each in [*IDS, ".", "..", "aux"]]
    for names in (stems, folders):
        assert len({name.lower() for name in names}) == len(names)
        assert [name for name in names if not re.fullmatch(r"\w[\w.@+-]{0,74}", name, re.ASCII)] == []
        assert not {name.partition(".")[0].lower() for name in names} & {"con", "nul", "aux"}
    assert not [name for name in folders if name.endswith(".")]
