import abc
import array
import copy
import functools
import operator
from collections import Counter, OrderedDict, defaultdict, deque, namedtuple
from collections.abc import Mapping, Sequence


def show(*calls):
    for call in calls:
        try:
            print(call())
        except Exception as error:
            print(type(error).__name__, error)


class Shape(abc.ABC):
    @abc.abstractmethod
    def area(self): ...


class Pair:
    def __len__(self):
        return 2

    def __getitem__(self, index):
        return "xy"[index]


def describe(subject):
    match subject:
        case [first, *_]:
            return first
    return "no sequence"


show(
    Shape,
    lambda: (describe(Pair()), isinstance(Pair(), Sequence), Sequence.register(Pair), describe(Pair())),
    lambda: (isinstance(Pair(), Sequence), issubclass(OrderedDict, Mapping), describe(deque("ab"))),
    lambda: isinstance(array.array("b"), Sequence),
    lambda: Shape.register(object),
    lambda: issubclass(1, Shape),
)

queue = deque("abc", 4)
for method, *arguments in [
    ("extendleft", "xy"), ("rotate", -5), ("insert", 0, 0), ("remove", "a"), ("insert", -1, 7), ("index", "b", -9),
    ("__imul__", 3), ("__delitem__", 4), ("__getitem__", 9), ("reverse",), ("extend", queue), ("remove", 0),
]:
    show(lambda: (getattr(queue, method)(*arguments), queue))
show(lambda: [queue.pop() for _ in queue], lambda: (copy.deepcopy(queue) + queue, deque([1]) < deque([1, 0])), deque().pop)

ordered, model = OrderedDict.fromkeys(range(20)), list(range(20))
for step in range(2000):
    key, is_last = model.pop(step * 7 % 20), step % 5 == 0
    ordered.move_to_end(key, is_last)
    model.insert(20 * is_last, key)
    if step % 11 == 0:
        assert ordered.popitem(last=False)[0] == model.pop(0)
        ordered[100 + step] = model.append(100 + step)
    assert list(ordered) == model and all(key in ordered for key in model)
small, groups, Point = OrderedDict(a=1, b=2), defaultdict(list, a=[1]), namedtuple("Point", "x y")
show(
    lambda: (small == OrderedDict(b=2, a=1), small == {"b": 2, "a": 1}, {"c": 3} | small, small.items(), copy.copy(small)),
    lambda: [small.move_to_end(key) for key in small],
    lambda: (groups["b"], groups | {"c": 3}, copy.copy(groups), Counter("abca")),
    lambda: defaultdict()[1],
    lambda: (Point(1, 2).y, Point.x),
    lambda: setattr(Point(1, 2), "x", 0),
)

_ = functools.Placeholder
gather = functools.partial(lambda *args, **kwargs: (args, kwargs), _, 2, _, 4, a=1)
cached = functools.lru_cache(2)(lambda *args, **kwargs: args)
show(
    lambda: (gather(1, 3, 5, a=0), functools.partial(gather, _, 3).args, functools.partial(max, 1, key=abs)),
    lambda: gather(1),
    lambda: copy.copy(gather).args is gather.args,
    lambda: delattr(gather, "__dict__"),
    lambda: ([cached(key) for key in (1, 2, 1, 3, 1, 2)], cached(a=1), cached.cache_info()),
    lambda: cached([]),
    lambda: (functools.reduce(operator.sub, [1, 2], initial=9), sorted([1, 3, 2], key=functools.cmp_to_key(operator.sub))),
    lambda: functools.reduce(max, []),
    lambda: (operator.itemgetter(1, 0)("ab"), operator.attrgetter("real.imag")(1), operator.methodcaller("split", sep="b")),
    lambda: (operator.iconcat([1], "a"), operator.indexOf("ab", "b"), operator.length_hint(iter("ab")), operator.add.__doc__ > ""),
    lambda: operator.concat(1, 2),
)
