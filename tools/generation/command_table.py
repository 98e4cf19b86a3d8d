"""Every function that the vendor library has an entry for, with its C signature.

A signature has one letter for the result and one for each parameter. They are those of Python's `struct`, with `v` for
void, `p` for a pointer, and `o` for a pointer to results of a known type.
"""

from __future__ import annotations

import re
from xml.etree.ElementTree import Element

from generation.registry import Khronos

C_TYPES = {
    **{"v": "void", "b": "int8_t", "B": "uint8_t", "h": "int16_t", "H": "uint16_t", "i": "int", "I": "unsigned"},
    **{"q": "int64_t", "Q": "uint64_t", "n": "intptr_t", "L": "unsigned long", "f": "float", "d": "double"},
    **{"p": "void *", "o": "void *"},
}
_LETTERS = {
    **{"void": "v", "GLbyte": "b", "GLubyte|GLboolean|GLchar": "B", "GLshort": "h", "GLushort|GLhalfNV": "H"},
    **{"GLint|GLsizei|GLfixed|GLclampx": "i", "GLuint|GLenum|GLbitfield|GLhandleARB": "I"},
    **{"GLint64(EXT)?": "q", "GLuint64(EXT)?": "Q", "GL(intptr|sizeiptr)(ARB)?|GLvdpauSurfaceNV": "n"},
    **{"GLfloat|GLclampf": "f", "GLdouble|GLclampd": "d", r"GLsync|GLegl\w+|GL\w+PROC\w*": "p"},
}
# The functions of GLX and EGL that bear on a translated context. immediate/vendor has a method for each.
WINDOW_SYSTEM = {
    "glXBindTexImageEXT": "vpLip",
    "glXCopyContext": "vpppL",
    "glXCopySubBufferMESA": "vpLiiii",
    "glXCreateContext": "ppppi",
    "glXCreateContextAttribsARB": "ppppip",
    "glXCreateContextWithConfigSGIX": "pppipi",
    "glXCreateNewContext": "pppipi",
    "glXDestroyContext": "vpp",
    "glXDestroyPbuffer": "vpL",
    "glXDestroyWindow": "vpL",
    "glXMakeContextCurrent": "ipLLp",
    "glXMakeCurrent": "ipLp",
    "glXMakeCurrentReadSGI": "ipLLp",
    "glXSwapBuffers": "vpL",
    "glXSwapBuffersMscOML": "qpLqqq",
    "glXUseXFont": "vLiii",
    "glXWaitGL": "v",
    "closeDisplay": "ipp",  # Xlib calls this one.
    "eglBindTexImage": "Ippi",
    "eglCopyBuffers": "Ippp",
    "eglCreateContext": "ppppp",
    "eglCreateSync": "ppIp",
    "eglCreateSyncKHR": "ppIp",
    "eglDestroyContext": "Ipp",
    "eglDestroySurface": "Ipp",
    "eglMakeCurrent": "Ipppp",
    "eglReleaseThread": "I",
    "eglSwapBuffers": "Ipp",
    "eglSwapBuffersWithDamageEXT": "Ipppi",
    "eglSwapBuffersWithDamageKHR": "Ipppi",
    "eglTerminate": "Ip",
    "eglWaitClient": "I",
    "eglWaitGL": "I",
}


def _letter(declared: Element) -> str:
    type = "".join(declared.itertext()).rpartition(declared.findtext("name", ""))[0].strip()
    if "*" in type:
        is_result = declared.tag == "param" and "const" not in type and not re.fullmatch(r"void ?\*", type)
        return "o" if is_result else "p"
    return next(letter for pattern, letter in _LETTERS.items() if re.fullmatch(pattern, type.removeprefix("const ")))


def command_table(khronos: Khronos) -> dict[str, str]:
    """Return each command's signature, in the order of their names."""
    signatures = {name: "".join(map(_letter, khronos.declarations(name))) for name in khronos.commands()}
    return dict(sorted((signatures | WINDOW_SYSTEM).items()))


def python_table(table: dict[str, str], embedded: set[str]) -> str:
    rows = "".join(f'    "{name}": "{signature}",\n' for name, signature in table.items())
    doc = "Each command's C signature. tools/generation/command_table.py explains the letters."
    names = "".join(f'    "{name}",\n' for name in sorted(embedded))
    return f'"""{doc}"""\n\nCOMMANDS = {{\n{rows}}}\n# Those of OpenGL ES 3.0.\nEMBEDDED_COMMANDS = {{\n{names}}}\n'


def c_table(table: dict[str, str]) -> str:
    """Return the rows from which immediate/vendor/dispatch.c makes its entries."""
    rows = []
    for name, signature in table.items():
        result, letters = signature[0], signature[1:]
        arguments = [chr(ord("a") + place) for place in range(len(letters))]
        parameters = ", ".join(f"{C_TYPES[letter]} {each}" for letter, each in zip(letters, arguments, strict=True))
        kind = "WINDOW_SYSTEM" if name in WINDOW_SYSTEM else "GL"
        row = f"COMMAND({kind}, {C_TYPES[result]}, {name}, ({parameters or 'void'}), ({', '.join(arguments)}))\n"
        rows.append(row.replace("* ", "*"))
    return "".join(rows)
