# The C declarations that Cython's pure-Python mode cannot spell.

from cpython.ref cimport PyObject

# A function that tells which native context is current, or which thread is running.
ctypedef size_t (*Probe)() noexcept nogil

# How a numpy array starts. This is part of numpy's binary interface, and binding/numbers.py checks it on import.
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
    #elif PY_VERSION_HEX < 0x030C0000
    #define Py_BUILD_CORE 1
    #include "internal/pycore_frame.h"
    #undef Py_BUILD_CORE
    #endif
    static inline void *running_code(int *instruction) {
    #if PY_VERSION_HEX >= 0x030B0000 && PY_VERSION_HEX < 0x030C0000
        _PyInterpreterFrame *frame = PyThreadState_Get()->cframe->current_frame;
        if (!frame) return NULL;
        *instruction = 2 * _PyInterpreterFrame_LASTI(frame);
        return frame->f_code;
    #else
        PyObject *code;
    #if PY_VERSION_HEX >= 0x030C0000 && PY_VERSION_HEX < 0x030E0000
    #if PY_VERSION_HEX < 0x030D0000
        struct _PyInterpreterFrame *frame = PyThreadState_Get()->cframe->current_frame;
    #else
        struct _PyInterpreterFrame *frame = PyThreadState_Get()->current_frame;
    #endif
        if (!frame) return NULL;
        *instruction = PyUnstable_InterpreterFrame_GetLasti(frame);
        code = PyUnstable_InterpreterFrame_GetCode(frame);
    #else
        PyFrameObject *frame = PyEval_GetFrame();
        if (!frame) return NULL;
        *instruction = PyFrame_GetLasti(frame);
        code = (PyObject *)PyFrame_GetCode(frame);
    #endif
        Py_DECREF(code);
        return code;
    #endif
    }
    """
    ctypedef struct PyFrameObject
    PyFrameObject *PyEval_GetFrame()
    int PyFrame_GetLasti(PyFrameObject *frame)
    # Return the address of the innermost frame's code, and give its instruction. From Python 3.11 on, asking for
    # the frame itself makes an object, which costs more than a glBegin.
    void *running_code(int *instruction)

# The C function behind a built-in function that takes a vectorcall. It returns a new reference, or NULL.
ctypedef void *(*Entry)(void *module, void *arguments, Py_ssize_t count, void *keywords) noexcept

cdef extern from "Python.h":
    """
    #ifdef __GNUC__
    #define USUALLY(condition) __builtin_expect(!!(condition), 1)
    #define FETCH_AHEAD(address) __builtin_prefetch((const char *)(address) + 384, 1)
    typedef float Four __attribute__((vector_size(16), aligned(4), may_alias));
    #define STORE_FOUR(place, x, y, z, w) (*(Four *)(place) = (Four){x, y, z, w})
    #else
    #define STORE_FOUR(place, x, y, z, w) ((place)[0] = x, (place)[1] = y, (place)[2] = z, (place)[3] = w)
    #define USUALLY(condition) (condition)
    #define FETCH_AHEAD(address)
    #endif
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
        if (USUALLY(PyFloat_CheckExact(value))) *number = PyFloat_AS_DOUBLE(value);
        else if (USUALLY(PyLong_Check(value) && IS_SMALL_INT(value))) *number = SMALL_INT(value);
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
    # Have the compiler lay out the code so that a true condition takes no jump.
    bint usually "USUALLY"(bint condition)
    # Have the cache fetch what will be written soon after this address. It need not exist.
    void fetch_ahead "FETCH_AHEAD"(void *address)
    # Write four floats at once. Reading them as one soon after four separate writes would stall the processor.
    void store_four "STORE_FOUR"(float *place, float x, float y, float z, float w) nogil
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

cdef extern from "pythread.h":
    """
    static inline size_t this_thread(void) {
    #if defined(__GNUC__) && defined(__linux__) && defined(__x86_64__)
        size_t thread;
        __asm__("movq %%fs:0, %0" : "=r"(thread));
        return thread;
    #elif defined(__GNUC__) && defined(__linux__) && defined(__aarch64__)
        return (size_t)__builtin_thread_pointer();
    #else
        return PyThread_get_thread_ident();
    #endif
    }
    """
    # Return a number other than 0 that no other living thread has. On Linux this is one instruction.
    size_t this_thread()

cdef extern from *:
    """
    #ifdef _MSC_VER
    static __declspec(thread) void *queue_of_thread;
    #elif defined(__GLIBC__)
    static __thread void *queue_of_thread __attribute__((tls_model("initial-exec")));
    #else
    static __thread void *queue_of_thread;
    #endif
    #define THREAD_QUEUE() queue_of_thread
    #define SET_THREAD_QUEUE(queue) (queue_of_thread = (queue))
    """
    # The CallQueue that takes this thread's calls from C, or NULL. It holds no reference.
    void *thread_queue "THREAD_QUEUE"() nogil
    void set_thread_queue "SET_THREAD_QUEUE"(void *queue)

cdef inline Entry *entry_of(object function) noexcept:
    return <Entry *>place_of_entry(function)
