//! What each construct lowers to.

crate::snapshots! {
    constants: [
        "x = -1, -0.0, -1j, ~5, (1, ('a', None)), 10**9 + 7, (1 << 64) - 1, 2**-1, __debug__",
        "x = -9223372036854775808, 0o2_000000000000000000000, 0xFFFFFFFFFFFFFFFFF",
        "x = {1, 17, 9}\nfor y in {1, 17, 9}: pass",
    ],
    surrogates: [r#"x = "\udc80\ufffd\\udc81" r"\udc82", f"\ud800{y}""#],
    f_strings: ["f'{a!r:>{width}} {b = }' 'tail'", "x = f'plain', f''"],
    t_strings: ["t'a{b!r:>{width}}{ c = }'"],
    docstrings: ["'''Module.\n\n    More.\n    '''\ndef f():\n    '''  One.\n\tTwo.\n\t  Three.'''"],
    calls: ["f(a, key=1, *rest, **more)"],
    simple_statements: ["a, *b = c = d\ndel a, (b.x, c[1:])\nassert a, 'why'"],
    parameters: ["@outer\n@inner(1)\ndef f(a, /, b=1, *rest, c, d=2, **more): return lambda e=a: b"],
    closures: ["
def outer(x):
    class Middle:
        y = x
        def inner(self):
            nonlocal x
            global z
            x = z = y"],
    classes: ["
class _Shop(Base, metaclass=Meta):
    'Sells.'
    def __init__(self, __stock):
        super().__init__(__key=1)
        self.__stock = __stock"],
    comprehensions: [
        "def f(x): return [x for x in x if (last := x)], last",
        "def f(rows): return {key: lambda: key for row in rows for key in row}",
        "class C:\n    n = 1\n    s = {n for _ in n}",
    ],
    generator_expressions: ["sum(x * x for x in xs if x)", "(x async for x in xs)"],
    async_for: ["async def f(xs):\n    async for x in xs:\n        await x\n    else:\n        done()"],
    handlers_release_temporaries: ["
def f(xs):
    try:
        return [1 / x for x in xs]
    except E as error:
        raise
    finally:
        close()"],
    except_star: ["try:\n    run()\nexcept* E as group:\n    log(group)"],
    imports: ["
import a.b.c, a.b.c as d
from .. import e, f as g
try:
    from h import *
except ImportError:
    import i
if TYPE_CHECKING:
    import j"],
    deferred_annotations: ["x: int = 1", "def f(a: A, /, b: B, *c: *Ts) -> R:\n    d: Unused", "class C:\n    x: T"],
    walrus_in_an_annotation: ["def f():\n    def g(a: [b := c for c in d]): pass"],
future_annotations: ["
from __future__ import annotations
a: dict[str,(int|None)] | 'x'
b: (1+2)*-3**4 if f(*c,d=1) else lambda e,/,*,g=2: [h for h in i[::2] if not j]"],
    type_parameters: ["def f[T: int = str](a=default): return T", "class C[*Ts](Base): pass", "type Pair[T] = (T, T)"],
    match_values: ["match x:\n    case 1 | None: a()\n    case Color.RED as c if c: b()\n    case _: c()"],
    match_sequences: ["def f(x):\n    match x:\n        case [a, *b]: return b\n        case [*_, 0]: pass"],
    match_mappings: ["def f(x):\n    match x:\n        case {'a': 1, **rest}: return rest"],
    match_classes: ["def f(x):\n    match x:\n        case Point(a, y=0) | int(a): return a"],
}
