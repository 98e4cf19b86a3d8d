import warnings

from immediate.glu import complaints
from immediate.glut import glutSetWindow


def test_a_complaint_is_shown_once_and_not_remembered_for_ever():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("default")
        for number in [100, 100, *range(101, 3100)]:
            glutSetWindow(number)
        assert len(complaints._shown) + len(globals().get("__warningregistry__", ())) <= complaints.REMEMBERED + 2
    assert (len(caught), caught[0].filename) == (3000, __file__)
