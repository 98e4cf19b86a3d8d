"""Loading assembly programs. `gl` is immediate.gl, or the `both` fixture."""

from immediate.gl import GL_FRAGMENT_PROGRAM_ARB, GL_PROGRAM_FORMAT_ASCII_ARB, GL_VERTEX_PROGRAM_ARB

VERTEX, FRAGMENT = GL_VERTEX_PROGRAM_ARB, GL_FRAGMENT_PROGRAM_ARB
INVARIANT = "OPTION ARB_position_invariant;"


def whole_text(target, body):
    return f"!!ARB{'vp' if target == VERTEX else 'fp'}1.0\n{body}\nEND".encode("latin-1")


def give_text(gl, target, text):
    gl.glProgramStringARB(target, GL_PROGRAM_FORMAT_ASCII_ARB, len(text), text)


def load(gl, target, body, name=0):
    """Bind, load and enable a program."""
    gl.glBindProgramARB(target, name)
    give_text(gl, target, whole_text(target, body))
    gl.glEnable(target)
