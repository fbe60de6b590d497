import annotationlib
import ast
import inspect
import symtable
import types


def outer(a, /, b: Missing[int] = 1, *c, d: int = 2):
    def inner():
        return a

    return inner


code = outer.__code__
print(code == code.replace(), hash(code) == hash(code.replace()), code == code.replace(co_name="other"))
print(code.replace(co_argcount=2, co_flags=code.co_flags) == code, code == outer(1).__code__)
renamed = types.FunctionType(code.replace(co_varnames=("w", "x", "y", "z", "inner"), co_cellvars=("w",)), {})
print(inspect.signature(renamed), renamed(5, x=0, y=0)())
print(outer(1).__code__.replace(co_freevars=("other",)).co_freevars)
print(inspect.signature(outer, annotation_format=annotationlib.Format.STRING))
print(annotationlib.get_annotations(outer, format=annotationlib.Format.FORWARDREF)["d"])
for changes in {"co_name": 1}, {"co_freevars": []}, {"co_colour": 1}:
    try:
        code.replace(**changes)
    except TypeError as error:
        print(error)

module = compile("def f():\n    return 1 / 0\nresult = f", "<template>", "exec")
constants = [c.replace(co_name="block") if isinstance(c, types.CodeType) else c for c in module.co_consts]
namespace = {}
types.FunctionType(module.replace(co_consts=tuple(constants)), namespace)()
try:
    namespace["result"]()
except ZeroDivisionError as error:
    last = error.__traceback__.tb_next
    print(last.tb_frame.f_code.co_name, last.tb_frame.f_code.co_filename, last.tb_lineno)

SOURCE = """
import a  # type: ignore[import]
def f(p,  # type: int
      *q, r=1):
    # type: (...) -> None
    "doc"
    global g
    y = [lambda: (i, p) for i in q]  # type: list
    for g in y:  # type: str
        assert __debug__
    class C:
        def m(self): return y, (k for k in a)
"""
tree = ast.parse(SOURCE, type_comments=True)
print(tree.type_ignores, [node.type_comment for node in ast.walk(tree) if getattr(node, "type_comment", None)])
print(ast.unparse(ast.parse(SOURCE, optimize=2)))
print(ast.dump(ast.parse("(a, *b, **c) -> d[e]", mode="func_type"), include_attributes=True))


def show(table):
    print(table.get_type(), table.get_name(), table.get_lineno(), table.is_nested())
    print(*sorted(map(repr, table.get_symbols())))
    for child in table.get_children():
        if child.get_type() != "annotation":
            show(child)


show(symtable.symtable(SOURCE, "<text>", "exec"))
