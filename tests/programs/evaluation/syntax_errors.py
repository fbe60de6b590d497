import ast
import codeop
import traceback
import warnings

LINES = r"""
0x+1 ¦ 0o9 ¦ 1_ ¦ 1e+ ¦ 0010 ¦ 1jx ¦ é = ub'' ¦ a = « b » ¦ a \ b ¦ (a] ¦ a) ¦ [a,⏎b ¦ x = 'a\' ¦ '''a⏎
if a:⏎  b⏎ c ¦ if a:⏎→b⏎        c ¦ a⏎  b ¦ if a:⏎b ¦ class C:⏎  def f():⏎  pass ¦ try: a⏎b
'\N{NO SUCH}' ¦ 'é\x1' ¦ '\U00110000' ¦ b'\xg' ¦ b'é' ¦ 'a' b'b', 1 ¦ t'a' 'b' ¦ "a "b" c"
f'{}' ¦ f'{a' ¦ f'a}' ¦ f'{a!}' ¦ f'{a! r}' ¦ f'{a!x}' ¦ f'{a;}' ¦ f'{a=b}' ¦ f'{a)}' ¦ t'{,}' ¦ f'{a b}' ¦ f'{a:⏎}'
f'{lambda x:x}' ¦ f'{1:{2:{3:{4}}}}' ¦ f'{1:{2:{3}}}' ¦ f'{a:b' ¦ f'{*a}'
f() = 1 ¦ a, 1 = b = c ¦ a = None = b ¦ yield = 1 ¦ a + 1 += 1 ¦ a, b: int ¦ f(): int ¦ (a.b := 1) ¦ if a = 1: b
del a, *b ¦ for a, f() in b: c ¦ with a as 1: b ¦ [a for b + 1 in c] ¦ [a for b if c] ¦ import a as b.c
a if b ¦ a if b else pass ¦ pass if a else b ¦ a + not b ¦ [a b] ¦ print a ¦ print {(a.)} ¦ (*a) ¦ (**a) ¦ a[*]
[*a for a in b] ¦ {**a for a in b} ¦ [a, b for a in c] ¦ {a: b, c} ¦ {a:} ¦ {a: *b} ¦ (yield a for a in b)
f(a=1, b) ¦ f(**a, b) ¦ f(**a, *b) ¦ f(a=) ¦ f(a.b=1) ¦ f(None=1) ¦ f(*a=1) ¦ f(a for a in b, c) ¦ class C(a for a in b): c
def f: a ¦ def f() a ¦ def f(a=1, b): c ¦ def f(*): a ¦ def f(/, a): b ¦ def f(*a, /): b ¦ def f(**a, b): c
def f(*a, *b): c ¦ def f(*a=1): b ¦ def f(a=, b): c ¦ lambda (a, b): c ¦ def f[](): a ¦ type A[*B: c] = d
import a from b ¦ from a import b, ¦ from a import ¦ while a⏎ b ¦ if a: b⏎else: c⏎elif d: e
try: a⏎except B, C as d: e ¦ try: a⏎except*: b ¦ try: a⏎except B: c⏎except* D: e ¦ try: a⏎except B as c.d: e
match a:⏎ case b as _: c ¦ match a:⏎ case B(c=1, d): e ¦ match a:⏎ case 1j + 2j: b ¦ match a:⏎ case {**_}: b
match a:⏎ case *b: c ¦ match a⏎ case b: c ¦ def f():⏎ global a⏎ nonlocal a ¦ def f(*a, a): b
"""

for line in LINES.strip().splitlines():
    for source in line.split(" ¦ "):
        try:
            compile(source.replace("⏎", "\n").replace("→", "\t"), "<text>", "exec")
            print(source, "is fine")
        except SyntaxError as error:
            print(f"{source:32} {error.lineno}:{error.offset} {type(error).__name__}: {error.msg}")

for header, limit in ("while a:", 21), ("with a, b:", 10), ("try: a\n{0}except B:", 10), ("try: a\n{0}finally:", 21):
    for depth in limit, limit + 1:
        lines = [" " * level + header.format(" " * level) for level in range(depth)]
        try:
            compile("\n".join([*lines, " " * depth + "pass"]), "<text>", "exec")
        except SyntaxError as error:
            print(depth, error.msg, error.lineno)

for source in b"\xc3\xa9 = \x80", b"\xef\xbb\xbf# coding: utf8\n", b"# coding: cp437\nprint(ascii('\x80'))":
    try:
        exec(source)
    except SyntaxError as error:
        print(error.lineno, error.offset)

for source in "a = (1,", "if a:", "if a: b", "if a:\n  b\n", "a = '''", "a = 'b", "a b", "@a", "a \\", "try: a\n", "":
    try:
        print(repr(source), codeop.compile_command(source) is None)
    except SyntaxError as error:
        print(repr(source), error.msg)

for source in "(a := 1)", "type A = b", "f'{a['b']}'", "9" * 4301:
    try:
        print(ast.parse(source, feature_version=(3, 7)) and "old enough")
    except SyntaxError as error:
        print(error.msg)

with warnings.catch_warnings(record=True, action="always") as caught:
    for source in "'\\d' $", "1if a else 0x1or b", "whille a:\n  b":
        try:
            compile(source, "<text>", "exec")
        except SyntaxError as error:
            print(traceback.format_exception_only(error)[-1], end="")
print(*(str(warning.message)[:40] for warning in caught), sep="\n")
