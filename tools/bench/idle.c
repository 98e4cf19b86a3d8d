/* idle.idle takes any arguments and does nothing. No implementation of OpenGL can be quicker to call. */
#include <Python.h>

static PyObject *idle(PyObject *module, PyObject *const *arguments, Py_ssize_t count) { Py_RETURN_FALSE; }

PyMODINIT_FUNC PyInit_idle(void) {
    static PyMethodDef functions[2] = {{.ml_name = "idle", .ml_meth = (PyCFunction)idle, .ml_flags = METH_FASTCALL}};
    static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "idle", .m_methods = functions};
    return PyModule_Create(&definition);
}
