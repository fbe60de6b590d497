import ast
import codeop
import copy
import io
import string
import tokenize

SOURCE = r'''
import a.b as c
from ..d import e
@decorate
async def f[T: int = str, *U, **V](a, /, b: int = 1, *c: x, d, e=2, **g) -> None:
    """Doc \udc80"""
    global h
    async with a as (b, *c), d:
        del a[1:2], b.c
    async for x in y:
        yield await z
class C(B, metaclass=M):
    x: int = -1
    type A[T] = T
if a < b <= c and not d:
    é = u"x" "y", b"z", 1.5, 2j, 10000000000000000000000, ..., None
elif (n := f(x for x in y if z)):
    n @= lambda p=1: {p: 1, **q} if r else {s for s in t}
else:
    assert [*a], f"a{b!r:>{w}} {c = }{{"
try:
    raise E from F
except* G as g:
    t"{a:b}c"
finally:
    while x: break
match p:
    case [1 | -2, *r] | (None, *r) if r: pass
    case {"k": C(a, b=_), **rest} as whole: pass
'''

tree = ast.parse(SOURCE)
for statement in tree.body:
    print(ascii(ast.dump(statement)))
    print(*(f"{n.lineno}:{n.col_offset}-{n.end_lineno}:{n.end_col_offset}" for n in ast.walk(statement) if n._attributes))
print(compile(tree, "", "exec") == compile(SOURCE, "", "exec"))
for token in tokenize.generate_tokens(io.StringIO(SOURCE[SOURCE.index("else:") :] + "x = (1, # c\n '''a\nb''')").readline):
    print(token.type, repr(token.string), *token.start, *token.end, end="|")
print()


def evaluate(node):
    return eval(compile(ast.fix_missing_locations(ast.Expression(node)), "<tree>", "eval"), {"@x": 5})


def failing_line():
    try:
        exec(compile(ast.increment_lineno(ast.parse("1\n1 / 0"), 40), "<tree>", "exec"))
    except ZeroDivisionError as error:
        return error.__traceback__.tb_next.tb_lineno


CASES = r"""
ast.Call(ast.Name('f')), ast.Return().value, ast.FunctionDef._field_types['returns'], ast.arg.__match_args__
ast.parse('a; b; c + d')
copy.replace(ast.Name('a'), id='b'), copy.deepcopy(ast.parse('x', mode='eval'))
copy.replace(ast.Name('a'), other=1)
ast.Name(1, 2, 3)
ast.literal_eval('{1: [2.5, -3j], "a": (None,)}'), ast.unparse(ast.parse('x  =  (1+2)*3'))
evaluate(ast.Name('@x')), evaluate(ast.Constant((-1, -2**70, 'a\udc80'))), evaluate(ast.Constant(1 - 2j))
evaluate(ast.Name('x', ast.Store()))
evaluate(ast.Constant([]))
evaluate(ast.BoolOp(ast.And(), []))
evaluate(ast.UnaryOp(ast.Not(), None))
evaluate(ast.Yield())
compile(ast.Expression(ast.Constant(1)), '', 'eval')
compile(ast.parse('1'), '', 'eval')
failing_line()
[codeop.compile_command(text) is None for text in ('1', '(1,', 'if 1:', 'if 1:\n  2', 'if 1:\n  2\n', '"' * 3, '@a')]
codeop.compile_command('1 +')
list(tokenize.generate_tokens(io.StringIO('(1').readline))
list(string.Formatter().parse('a{0!r:>3}{{')), string.Formatter().format('{0.real}{k[0]}', 1, k='x')
"""

for case in CASES.strip().splitlines():
    try:
        print(case, "->", ascii(eval(case)))
    except Exception as error:
        print(case, "->", type(error).__name__, error)
