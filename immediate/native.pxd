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
    int flags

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

# The C function behind a built-in function that takes a vectorcall, and its part that needs no keywords. Each returns a
# new reference, or NULL. Cython checks neither for an exception.
ctypedef void *(*Vectorcall)(void *entry, void *arguments, Py_ssize_t count, void *keywords) noexcept
ctypedef void *(*Unpacker)(void *entry, void *arguments, Py_ssize_t count) noexcept
# A decoder: it calls a typed body with the numbers of a payload.
ctypedef object (*TypedBody)(object context, double *payload, object objects)

cdef extern from "Python.h":
    """
    #ifdef __GNUC__
    #define USUALLY(condition) __builtin_expect(!!(condition), 1)
    #define FETCH_AHEAD(address) __builtin_prefetch((const char *)(address) + 384, 1)
    typedef float Four __attribute__((vector_size(16), aligned(4), may_alias));
    #define STORE_FOUR(place, x, y, z, w) (*(Four *)(place) = (Four){x, y, z, w})
    #define LOWEST_BIT(mask) __builtin_ctzll(mask)
    #else
    static int LOWEST_BIT(unsigned long long mask) {
        int place = 0;
        while (!(mask >> place & 1)) place++;
        return place;
    }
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
    /* For f(*arguments). Python's own step here counts the depth of recursion, as any Python code in the cycle does. */
    static PyObject *call_directly(PyObject *function, PyObject *const *arguments, size_t count, PyObject *keywords) {
        typedef PyObject *(*Fast)(PyObject *, PyObject *const *, Py_ssize_t, PyObject *);
        PyCFunctionObject *own = (PyCFunctionObject *)function;
        return ((Fast)(void (*)(void))own->m_ml->ml_meth)(own->m_self, arguments, PyVectorcall_NARGS(count), keywords);
    }
    static PyObject *new_function(PyObject *self, const char *name, const char *doc, void *call, PyObject *module) {
        PyObject *function;
        PyMethodDef *method = (PyMethodDef *)PyMem_Malloc(sizeof *method);
        if (!method) return PyErr_NoMemory();
        method->ml_name = name, method->ml_doc = doc;
        method->ml_meth = (PyCFunction)call, method->ml_flags = METH_FASTCALL | METH_KEYWORDS;
        function = PyCFunction_NewEx(method, self, module);
        if (function) ((PyCFunctionObject *)function)->vectorcall = call_directly;
        return function;
    }
    #define RAISE_PENDING() (-1)
    #define NEW_INSTANCE(type) ((PyTypeObject *)(type))->tp_alloc((PyTypeObject *)(type), 0)
    """
    # Have the compiler lay out the code so that a true condition takes no jump.
    bint usually "USUALLY"(bint condition) nogil
    # Have the cache fetch what will be written soon after this address. It need not exist.
    void fetch_ahead "FETCH_AHEAD"(void *address)
    # Write four floats at once. Reading them as one soon after four separate writes would stall the processor.
    void store_four "STORE_FOUR"(float *place, float x, float y, float z, float w) nogil
    int lowest_bit "LOWEST_BIT"(unsigned long long mask)
    bint is_small_int "IS_SMALL_INT"(object an_int)
    Py_ssize_t small_int "SMALL_INT"(object an_int)
    # Make a built-in function of a Vectorcall. It is meant to last for ever.
    object new_function(object entry, const char *name, const char *doc, void *call, object module)
    # Allocate an object of a type, with nothing but zeros after its head.
    object new_instance "NEW_INSTANCE"(object type)
    # Let Cython see the exception that an unchecked call has left.
    int raise_pending "RAISE_PENDING"() except -1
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
