import gc
from _weakref import getweakrefcount, getweakrefs, proxy, ref


def show(*cases):
    for case in cases:
        try:
            print(repr(case()))
        except Exception as error:
            print(type(error).__name__, error)


class Items(list):
    __hash__ = object.__hash__
class Keyed(ref):
    __slots__ = ("key",)

items = Items([1])
first, second = ref(items, lambda dead: print("first", dead())), Keyed(items, lambda dead: print("second"))
plain, view = ref(items), proxy(items)
view += [2]
view = proxy(items)
show(lambda: (plain is ref(items), plain == first, hash(plain) == hash(items), getweakrefcount(items), items.__weakref__ is plain))
show(lambda: [type(each).__name__ for each in getweakrefs(items)], lambda: proxy(show)(), lambda: ref[int])
show(lambda: (view + [3], 2 * view, view[0], len(view), [*view], view == [1, 2], view.count(1), str(view), isinstance(view, Items)))
show(lambda: ref(1), lambda: ref(), lambda: plain(1), lambda: hash(view), lambda: next(view), lambda: plain < first)
del items
show(lambda: (plain(), plain == first, first.__callback__, repr(plain)[-5:]), lambda: view.x, lambda: hash(first))

class Dying:
    def method(self): return __class__
watcher = ref(Dying)
del Dying
gc.collect()
print(watcher())
