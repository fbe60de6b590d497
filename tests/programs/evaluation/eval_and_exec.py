import marshal
import warnings


def attempt(text):
    try:
        print(text, "->", repr(eval(text)))
    except SyntaxError as error:
        print(text, "->", type(error).__name__, error.msg, error.filename, error.lineno)
    except Exception as error:
        print(text, "->", type(error).__name__, error)


def run(source, mode="exec", **options):
    outer, inner = {}, {}
    exec(compile(source, "<test>", mode, **options), outer, inner)
    return sorted(outer), inner


class Loud(dict):
    def __missing__(self, name):
        return name.upper()


def counter(count=1):
    def step():
        nonlocal count
        count += 1

    exec(step.__code__, {}, closure=step.__closure__)
    exec("count = 10")
    return eval("count * 2"), step


def position(source):
    try:
        compile(source, "f.py", "exec")
    except SyntaxError as error:
        return error.lineno, error.offset, error.end_lineno, error.end_offset


def warned(source, action="always"):
    with warnings.catch_warnings(record=True, action=action) as found:
        compile(source, "<test>", "exec")
    return [(warning.lineno, str(warning.message)) for warning in found]


CASES = r"""
eval(' \t1 + x\n\n', {'x': 2})
eval('a + b', {}, Loud())
eval('[x for _ in (1, 2)]', {}, {'x': 1})
eval('(lambda: x)()', {}, {'x': 1})
eval('len', {'__builtins__': {}})
eval('sorted(locals()), dir()', {}, {'b': 1, 'a': 2})
eval('x = 1')
eval('1\0')
eval('"\udc80"')
eval(b'# coding: latin-1\n"\xe9"'), eval(memoryview(b'1 + 1'))
eval('1', []), eval('1', 1)
eval('1', {}, 1)
eval(1)
exec('1', 1)
exec('1', closure=())
counter()[0]
eval(counter()[1].__code__)
exec(counter()[1].__code__)
run('a = 1\r\nglobal b\rb = 2\nfrom sys import maxunicode')
run('"doc"\nassert False\nd = __debug__', optimize=2)
run('x: Missing', flags=1 << 24)
run('for i in "ab": i; None\n', 'single')
run('1\n2', 'single')
run('if 1:\n\tx\n        y')
run('await x')
compile('await x', '', 'exec', 1 << 13).co_flags
compile('1', '', 'other')
compile('1', '', 'exec', 1)
compile('x + 1', 'a', 'eval') == compile('x + 1', 'b', 'eval') != compile('x + 2', 'a', 'eval')
compile('a.b', '', 'eval').co_names
[each.co_name for each in compile('def f(): pass', '', 'exec').co_consts if hasattr(each, 'co_name')]
sorted({line for _, _, line in compile('a\n\nb', '', 'exec').co_lines() if line})
position('x = 1\né = ü = ) + 1'), position('def f():\n    break')
warned('"\\d"\nb"\\400"\nx is 1\nassert (1, 2)\n(1, 2) (3, 4)\n[1] [2, 3]')
warned('def f():\n try: pass\n finally: return')
warned('"\\d"', 'error')
eval(marshal.loads(marshal.dumps(compile('[x * 2 for x in (1, 2)]', '', 'eval'))))
marshal.loads(marshal.dumps([None, True, -2**70, 1.5, 2j, 'é\udc80', b'x', {1: (2,)}, {3}, frozenset(), slice(1)]))
marshal.loads(b'\xdb\x02\x00\x00\x00r\x00\x00\x00\x00\xda\x01a')
marshal.dumps(object())
marshal.loads(b'[\x01\x00\x00\x00')
"""

for case in CASES.strip().splitlines():
    attempt(case)
