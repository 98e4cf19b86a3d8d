"""Testing of drawing code: the comparison of pictures, and the pytest plugin."""
