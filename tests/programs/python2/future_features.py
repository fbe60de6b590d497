"""Every feature of `__future__`, which `exec` and `eval` inherit."""
from __future__ import absolute_import, division, generators, nested_scopes, with_statement
from __future__ import (print_function,
                        unicode_literals as literals)

print(type(__doc__), type(''), type(b''), type(r''), repr(r'\u0041\n'), sep=', ')
half = 1
half /= 2
print(half, 7 / 2, eval('7 / 2'), eval(compile('7 / 2', 'text', 'eval', 0, True)), end='!\n')
exec "print(repr('inherited'), 1 / 4)"
show = print
show(literals.compiler_flag, division.optional)


class Manager(object):
    def __enter__(self):
        return 1, [2]

    def __exit__(self, kind, error, traceback):
        print('leaves', kind and kind.__name__)
        return True


items = []
with Manager() as (first, items[:]), Manager():
    print(first, items)
    raise KeyError
