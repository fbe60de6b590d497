/* The functions of the C API that take any number of arguments. Each hands its list to one in Rust. */

#include <stdarg.h>
#include <stddef.h>
#include <stdio.h>

typedef struct Object Object;

void *ophid_next_pointer(va_list *list) { return va_arg(*list, void *); }
int ophid_next_int(va_list *list) { return va_arg(*list, int); }
long long ophid_next_long(va_list *list) { return va_arg(*list, long long); }
double ophid_next_double(va_list *list) { return va_arg(*list, double); }

int ophid_parse_object(Object *, const char *, va_list *);
int ophid_parse_tuple(Object *, const char *, va_list *);
int ophid_parse_keywords(Object *, Object *, const char *, char **, va_list *);
int ophid_unpack_tuple(Object *, const char *, ptrdiff_t, ptrdiff_t, va_list *);
Object *ophid_build_value(const char *, va_list *);
Object *ophid_pack_tuple(ptrdiff_t, va_list *);
Object *ophid_call_with_format(Object *, const char *, va_list *);
Object *ophid_call_method_with_format(Object *, const char *, const char *, va_list *);
Object *ophid_call_with_objects(Object *, va_list *);
Object *ophid_call_method_with_objects(Object *, Object *, va_list *);
Object *ophid_format_text(const char *, va_list *);
Object *ophid_format_bytes(const char *, va_list *);
Object *ophid_format_error(Object *, const char *, va_list *);
int ophid_format_unraisable(const char *, va_list *);
int ophid_format_warning(Object *, ptrdiff_t, const char *, va_list *);
int ophid_format_to_writer(void *, const char *, va_list *);
int ophid_format_to_stream(const char *, const char *, va_list *);
int ophid_audit(const char *, const char *, va_list *);
int PyFile_WriteString(const char *, Object *);
Object *PySys_GetObject(const char *);

#define WITH_REST(type, last, call) \
    va_list list;                   \
    va_start(list, last);           \
    type result = call;             \
    va_end(list);                   \
    return result;

#define WITH_COPY(type, call) \
    va_list list;             \
    va_copy(list, given);     \
    type result = call;       \
    va_end(list);             \
    return result;

int PyArg_Parse(Object *a, const char *f, ...) { WITH_REST(int, f, ophid_parse_object(a, f, &list)) }
int PyArg_ParseTuple(Object *a, const char *f, ...) { WITH_REST(int, f, ophid_parse_tuple(a, f, &list)) }
int PyArg_VaParse(Object *a, const char *f, va_list given) { WITH_COPY(int, ophid_parse_tuple(a, f, &list)) }
int PyArg_ParseTupleAndKeywords(Object *a, Object *k, const char *f, char **names, ...) {
    WITH_REST(int, names, ophid_parse_keywords(a, k, f, names, &list))
}
int PyArg_VaParseTupleAndKeywords(Object *a, Object *k, const char *f, char **names, va_list given) {
    WITH_COPY(int, ophid_parse_keywords(a, k, f, names, &list))
}
int PyArg_UnpackTuple(Object *a, const char *name, ptrdiff_t least, ptrdiff_t most, ...) {
    WITH_REST(int, most, ophid_unpack_tuple(a, name, least, most, &list))
}
Object *Py_BuildValue(const char *f, ...) { WITH_REST(Object *, f, ophid_build_value(f, &list)) }
Object *Py_VaBuildValue(const char *f, va_list given) { WITH_COPY(Object *, ophid_build_value(f, &list)) }
Object *PyTuple_Pack(ptrdiff_t count, ...) { WITH_REST(Object *, count, ophid_pack_tuple(count, &list)) }
Object *PyObject_CallFunction(Object *o, const char *f, ...) {
    WITH_REST(Object *, f, ophid_call_with_format(o, f, &list))
}
Object *PyObject_CallMethod(Object *o, const char *name, const char *f, ...) {
    WITH_REST(Object *, f, ophid_call_method_with_format(o, name, f, &list))
}
Object *PyObject_CallFunctionObjArgs(Object *o, ...) { WITH_REST(Object *, o, ophid_call_with_objects(o, &list)) }
Object *PyObject_CallMethodObjArgs(Object *o, Object *name, ...) {
    WITH_REST(Object *, name, ophid_call_method_with_objects(o, name, &list))
}
Object *PyUnicode_FromFormat(const char *f, ...) { WITH_REST(Object *, f, ophid_format_text(f, &list)) }
Object *PyUnicode_FromFormatV(const char *f, va_list given) { WITH_COPY(Object *, ophid_format_text(f, &list)) }
Object *PyBytes_FromFormat(const char *f, ...) { WITH_REST(Object *, f, ophid_format_bytes(f, &list)) }
Object *PyBytes_FromFormatV(const char *f, va_list given) { WITH_COPY(Object *, ophid_format_bytes(f, &list)) }
Object *PyErr_Format(Object *class, const char *f, ...) { WITH_REST(Object *, f, ophid_format_error(class, f, &list)) }
Object *PyErr_FormatV(Object *class, const char *f, va_list given) {
    WITH_COPY(Object *, ophid_format_error(class, f, &list))
}
int PyErr_FormatUnraisable(const char *f, ...) { WITH_REST(int, f, ophid_format_unraisable(f, &list)) }
int PyErr_WarnFormat(Object *class, ptrdiff_t level, const char *f, ...) {
    WITH_REST(int, f, ophid_format_warning(class, level, f, &list))
}
int PyUnicodeWriter_Format(void *w, const char *f, ...) { WITH_REST(int, f, ophid_format_to_writer(w, f, &list)) }
int PySys_FormatStdout(const char *f, ...) { WITH_REST(int, f, ophid_format_to_stream("stdout", f, &list)) }
int PySys_FormatStderr(const char *f, ...) { WITH_REST(int, f, ophid_format_to_stream("stderr", f, &list)) }
int PySys_Audit(const char *event, const char *f, ...) { WITH_REST(int, f, ophid_audit(event, f, &list)) }
int PyOS_snprintf(char *to, size_t size, const char *f, ...) { WITH_REST(int, f, vsnprintf(to, size, f, list)) }
int PyOS_vsnprintf(char *to, size_t size, const char *f, va_list given) { return vsnprintf(to, size, f, given); }

static int write_to_stream(const char *name, const char *format, va_list list) {
    char text[1001];
    vsnprintf(text, sizeof text, format, list);
    return PyFile_WriteString(text, PySys_GetObject(name));
}

int PySys_WriteStdout(const char *f, ...) { WITH_REST(int, f, write_to_stream("stdout", f, list)) }
int PySys_WriteStderr(const char *f, ...) { WITH_REST(int, f, write_to_stream("stderr", f, list)) }

/* The names under which wheels for the stable ABI of 3.12 and earlier know some of these. */
#define SAME_AS(original) __attribute__((alias(#original)))
int _PyArg_Parse_SizeT(Object *, const char *, ...) SAME_AS(PyArg_Parse);
int _PyArg_ParseTuple_SizeT(Object *, const char *, ...) SAME_AS(PyArg_ParseTuple);
int _PyArg_VaParse_SizeT(Object *, const char *, va_list) SAME_AS(PyArg_VaParse);
int _PyArg_ParseTupleAndKeywords_SizeT(Object *, Object *, const char *, char **, ...)
    SAME_AS(PyArg_ParseTupleAndKeywords);
int _PyArg_VaParseTupleAndKeywords_SizeT(Object *, Object *, const char *, char **, va_list)
    SAME_AS(PyArg_VaParseTupleAndKeywords);
Object *_Py_BuildValue_SizeT(const char *, ...) SAME_AS(Py_BuildValue);
Object *_Py_VaBuildValue_SizeT(const char *, va_list) SAME_AS(Py_VaBuildValue);
Object *_PyObject_CallFunction_SizeT(Object *, const char *, ...) SAME_AS(PyObject_CallFunction);
Object *_PyObject_CallMethod_SizeT(Object *, const char *, const char *, ...) SAME_AS(PyObject_CallMethod);
