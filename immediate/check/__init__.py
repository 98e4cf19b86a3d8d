"""`immediate check`: read Python source, and report on its OpenGL calls without running it.

`files` finds the files, `sources` and `notebooks` parse them, and `scopes` and `program` say what each name refers to.
`calls` judges each call by itself, from what `library` knows. `flow` follows the paths through a function, and
`balance` judges what they leave.
"""
