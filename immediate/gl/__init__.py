"""OpenGL's functions and constants, for `from immediate.gl import *`."""

from immediate.generated.gl import *
from immediate.generated.gl import __all__ as __all__
