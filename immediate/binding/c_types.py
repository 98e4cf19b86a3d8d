"""OpenGL's C types, for programs that build ctypes arrays such as `(GLfloat * 4)(1, 0, 0, 1)`."""

import ctypes


class _Sync(ctypes.Structure):
    """What a sync object points to, which no program looks into."""


GLboolean = ctypes.c_ubyte
GLbyte = ctypes.c_byte
GLubyte = ctypes.c_ubyte
GLchar = ctypes.c_char
GLshort = ctypes.c_short
GLushort = ctypes.c_ushort
GLint = ctypes.c_int
GLuint = ctypes.c_uint
GLint64 = ctypes.c_int64
GLuint64 = ctypes.c_uint64
GLhalf = ctypes.c_ushort
GLsizei = ctypes.c_int
GLenum = ctypes.c_uint
GLbitfield = ctypes.c_uint
GLintptr = ctypes.c_ssize_t
GLsizeiptr = ctypes.c_ssize_t
GLfloat = ctypes.c_float
GLclampf = ctypes.c_float
GLdouble = ctypes.c_double
GLclampd = ctypes.c_double
GLvoidp = ctypes.c_void_p
GLsync = ctypes.POINTER(_Sync)
GLDEBUGPROC = ctypes.CFUNCTYPE(None, GLenum, GLenum, GLuint, GLenum, GLsizei, ctypes.c_char_p, ctypes.c_void_p)
