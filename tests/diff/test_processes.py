import os

from immediate.diff.processes import KEPT_BYTES, Excerpt, run_for


def test_an_excerpt_keeps_both_ends_and_counts_the_rest():
    excerpt = Excerpt()
    for data in (b"a" * (KEPT_BYTES - 1), b"b" * 5001, b"\xff", b"c" * (KEPT_BYTES - 1)):
        excerpt.add(data)
    ends = KEPT_BYTES - 1
    assert excerpt.text() == "a" * ends + "b\n[5,000 bytes are left out]\n\\xff" + "c" * ends


def test_a_character_that_spans_the_two_ends_stays_whole():
    excerpt = Excerpt()
    excerpt.add(text := ("a" + "é" * (KEPT_BYTES - 1)).encode())
    assert excerpt.text() == text.decode()


def test_a_process_that_prints_for_ever_and_ignores_sigterm_is_stopped():
    ending = run_for(0.3, ["sh", "-c", "trap '' TERM; exec yes"], os.environ)
    assert ending.status is None
    assert ending.stdout.startswith("y\ny\n")
    assert len(ending.stdout) < 2 * KEPT_BYTES + 100


def test_a_child_that_holds_the_pipes_does_not_hold_up_the_command():
    ending = run_for(100, ["sh", "-c", "sleep 1000 & echo out; echo error >&2; exit 3"], os.environ)
    assert (ending.status, ending.stdout, ending.stderr) == (3, "out\n", "error\n")
