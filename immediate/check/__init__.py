"""`immediate check`: read Python source, and report on its OpenGL calls without running it.

`sources` parses the files, and `scopes` and `program` say what each name stands for. `calls` judges each call by
itself, from what `library` knows. `flow` follows the paths through a function, and `balance` judges what they leave.
"""
