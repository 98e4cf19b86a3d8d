import numpy as np

from immediate.run.gathering import weld


def test_equal_rows_are_joined_in_order_whatever_their_layout_and_zeros():
    kept, numbers = weld([np.asfortranarray([(1, 0.0), (2, 0), (1, -0.0), (3, 0), (2, 0)])])
    assert kept.tolist() == [0, 1, 3] and numbers.tolist() == [0, 1, 0, 2, 1]
