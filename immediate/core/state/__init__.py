"""OpenGL's state: the table, the context, the matrices, and what a draw derives from them."""
