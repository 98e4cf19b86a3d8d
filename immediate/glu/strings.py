"""GLU's version and extensions (GLU 1.3, chapter 2)."""

from __future__ import annotations

from immediate.binding.arguments import Data, read_text
from immediate.glu import constants as glu
from immediate.glu.parameters import integers, naming

__all__ = ["gluCheckExtension", "gluGetString"]

_STRINGS = {glu.GLU_VERSION: b"1.3", glu.GLU_EXTENSIONS: b"GLU_EXT_nurbs_tessellator GLU_EXT_object_space_tess "}


def gluGetString(name: int) -> bytes | None:
    """Return GLU_VERSION or GLU_EXTENSIONS. Any other name gives None."""
    return _STRINGS.get(integers("gluGetString", name)[0])


def gluCheckExtension(extName: Data, extString: Data) -> int:
    """Return 1 if the name is one of the words of an extension string, and otherwise 0."""
    if extName is None or extString is None:
        return glu.GLU_FALSE
    with naming("gluCheckExtension"):
        return int(read_text(extName) in read_text(extString).split())
