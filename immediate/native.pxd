# The C declarations that Cython's pure-Python mode cannot spell.

from cpython.ref cimport PyObject

# The driver's functions, by their arguments: u for an integer of up to 32 bits, z for a size or an address.
ctypedef void (__stdcall *Takes_u)(unsigned) noexcept nogil
ctypedef void (__stdcall *Takes_uu)(unsigned, unsigned) noexcept nogil
ctypedef void (__stdcall *Takes_uuu)(unsigned, unsigned, unsigned) noexcept nogil
ctypedef void (__stdcall *Takes_uuuu)(unsigned, unsigned, unsigned, unsigned) noexcept nogil
ctypedef void (__stdcall *Takes_uz)(unsigned, size_t) noexcept nogil
ctypedef void (__stdcall *Takes_uuz)(unsigned, unsigned, size_t) noexcept nogil
ctypedef void (__stdcall *Takes_uuuz)(unsigned, unsigned, unsigned, size_t) noexcept nogil
ctypedef void (__stdcall *Takes_uuuzz)(unsigned, unsigned, unsigned, size_t, size_t) noexcept nogil
ctypedef size_t (__stdcall *Maps)(unsigned, size_t, size_t, unsigned) noexcept nogil

# How a numpy array starts. This is part of numpy's binary interface, and core/numbers.py checks it on import.
cdef struct ArrayHead:
    char *data
    int axes
    Py_ssize_t *shape
    Py_ssize_t *strides
    PyObject *base
    PyObject *dtype

cdef extern from "frameobject.h":
    """
    #if PY_VERSION_HEX < 0x030B0000
    #define PyFrame_GetLasti(frame) ((frame)->f_lasti)
    #endif
    """
    ctypedef struct PyFrameObject
    PyFrameObject *PyEval_GetFrame()
    int PyFrame_GetLasti(PyFrameObject *frame)
    object code_of_frame "(PyObject *)PyFrame_GetCode"(PyFrameObject *frame)

# The C function behind a built-in function that takes a vectorcall. It returns a new reference, or NULL.
ctypedef void *(*Entry)(void *module, void *arguments, Py_ssize_t count, void *keywords) noexcept

cdef extern from "Python.h":
    """
    #if PY_VERSION_HEX < 0x030C0000
    #define IS_SMALL_INT(value) ((size_t)(Py_SIZE(value) + 1) < 3)
    #define SMALL_INT(value) (Py_SIZE(value) * (Py_ssize_t)((PyLongObject *)(value))->ob_digit[0])
    #else
    #define IS_SMALL_INT(value) PyUnstable_Long_IsCompact((PyLongObject *)(value))
    #define SMALL_INT(value) PyUnstable_Long_CompactValue((PyLongObject *)(value))
    #endif
    /* These take bare pointers, for which Cython counts no references. */
    static inline int read_bare_number(void *values, Py_ssize_t place, double *number) {
        PyObject *value = ((PyObject **)values)[place];
        if (PyFloat_CheckExact(value)) *number = PyFloat_AS_DOUBLE(value);
        else if (PyLong_Check(value) && IS_SMALL_INT(value)) *number = SMALL_INT(value);
        else return 0;
        return 1;
    }
    static inline void *bare_items(void *values, Py_ssize_t fewest) {
        PyObject *value = *(PyObject **)values;
        if (!PyTuple_CheckExact(value) && !PyList_CheckExact(value)) return NULL;
        return Py_SIZE(value) < fewest ? NULL : PySequence_Fast_ITEMS(value);
    }
    #define TAKES_VECTORCALL(function) \\
        (PyCFunction_CheckExact(function) && PyCFunction_GET_FLAGS(function) == (METH_FASTCALL | METH_KEYWORDS))
    #define ENTRY_OF(function) ((void *)&((PyCFunctionObject *)(function))->m_ml->ml_meth)
    """
    bint is_small_int "IS_SMALL_INT"(object an_int)
    Py_ssize_t small_int "SMALL_INT"(object an_int)
    # Read a float or a small int from an array of objects, and say whether it was one.
    bint read_bare_number(void *values, Py_ssize_t place, double *number)
    # Return the items of the first of an array of objects, if it is a tuple or list of enough; else NULL.
    void *bare_items(void *values, Py_ssize_t fewest)
    void *NEW_NONE "Py_NewRef(Py_None)"
    bint takes_vectorcall "TAKES_VECTORCALL"(object function)
    void *place_of_entry "ENTRY_OF"(object function)
    const Py_ssize_t OBJECT_HEAD_SIZE "((Py_ssize_t)sizeof(PyObject))"
    PyObject **items_of_sequence "PySequence_Fast_ITEMS"(object tuple_or_list)

cdef inline Entry *entry_of(object function) noexcept:
    return <Entry *>place_of_entry(function)
