"""Testing of drawing code: the comparison of pictures, and the pytest plugin.

`pictures.compare` applies the rules in `tolerance`. `plugin` has the fixtures, and `snapshots` is `assert_picture`,
which keeps its pictures through `names` and `files`. `gallery` writes the page of a run's failures.
"""
