def show(*cases):
    for case in cases:
        try:
            print(repr(case()))
        except Exception as error:
            print(type(error).__name__, error)


class Pair[K: (int, str), V: later = int]:
    def first[T](self, item: T) -> K: pass
class Row[T, *Ts]: pass
class Half[V](Pair[str, V]): pass
class Numbers(list[int]): pass
type Tree[T] = list[Tree[T]] | T
type Call[**P] = tuple[P]
type Simple = int
later = float

(K, V), (T, Ts), (P,) = Pair.__type_params__, Row.__type_params__, Call.__type_params__
show(lambda: (K.__constraints__, V.__bound__, V.__default__, K.__default__, K.has_default(), V.__infer_variance__, P.args, P.kwargs))
show(lambda: (Pair[str], Row[int, str, None], Half.__mro__, Half.__parameters__, Pair[int]().__orig_class__, Pair.first.__annotations__))
show(lambda: (Tree.__value__, Tree[int], Simple.__value__, Simple | None, Tree.__module__, Numbers.__bases__, Pair.__orig_bases__))
show(lambda: (dict[K, list[V]][int, str], tuple[T, *Ts][int, str, bytes], tuple[P][[int]], (list[T] | None)[int], [*tuple[int, ...]]))
show(lambda: (list[int] == list[int], list[int]([1]), list[int].__name__, list[()], type[int], dict[K, V].__parameters__, {list[int], list[int]}))
show(lambda: (int | str | int, int | int, None | int, int | str == str | int, isinstance("", int | str), issubclass(bool, int | None)))
show(lambda: (type(int | str), type(int | str)[int, None].__args__, type(T)("X", covariant=True), type(T)("X", bound=int).evaluate_bound(4)))
show(lambda: Pair[int, int, int], lambda: Pair[()], lambda: list[int][int], lambda: Simple[int], lambda: int | 1, lambda: type(int | str)[()])
show(lambda: isinstance(1, list[int]), lambda: type(T)("X", int), lambda: type(T)(1), lambda: type(Simple)("A", int, type_params=(1,)))
