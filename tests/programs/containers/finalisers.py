"""Whatever a container lets go of may change that container from its finaliser."""

import collections
import gc
import weakref

ran = 0


class Vengeful:
    def __init__(self, act):
        self.act = act

    def __del__(self):
        global ran
        ran += 1
        self.act()


class Holder:
    pass


def assign(key, value):
    return lambda container: container.__setitem__(key, value)


def delete(key):
    return lambda container: container.__delitem__(key)


CHANGES = {
    list: [
        assign(3, 0), assign(slice(2, 9), []), assign(slice(None, None, 4), "abc"), assign(slice(1, 2), range(99)),
        delete(0), delete(slice(None, None, 2)), list.clear, lambda c: c.__imul__(0), lambda c: c.__init__("ab"),
        lambda c: c.remove(c[5]), lambda c: c.sort(key=lambda _: Ordered(c.clear)),
    ],
    dict: [assign(3, 0), delete(3), dict.clear, dict.popitem, lambda c: c.update(dict.fromkeys(range(12)))],
    set: [set.clear, set.pop, lambda c: c.__iand__(set()), lambda c: c.__init__("ab"), lambda c: c.__ixor__(c)],
    collections.deque: [assign(3, 0), delete(3), lambda c: c.clear(), lambda c: c.__imul__(0), lambda c: c.__init__("ab")],
}


class Ordered(Vengeful):
    def __lt__(self, other):
        return False


def fill(container, items):
    if isinstance(container, dict):
        container.update(items)
    else:
        (container.update if isinstance(container, set) else container.extend)(item for _, item in items)


for kind, changes in CHANGES.items():
    consistent = 0
    for change in changes:
        for grows in False, True:
            container = kind()
            act = (lambda: fill(container, zip(range(100, 140), range(100, 140)))) if grows else container.clear
            fill(container, ((key, Vengeful(act)) for key in range(12)))
            try:
                change(container)
            except (RuntimeError, ValueError):
                pass
            consistent += len(container) == len(list(container))
            while container:
                container = kind() if grows else container.clear() or container
    print(kind.__name__, consistent)

# The attribute that is replaced takes the object's others with it, or its class.
for act in (lambda: vars(holder).clear()), (lambda: setattr(holder, "__class__", type("Other", (), {}))):
    holder = Holder()
    holder.first, holder.second = Vengeful(act), 2
    holder.first = 1
    print(type(holder).__name__, vars(holder))

# Garbage brings itself back, and a callback collects in the middle of a collection.
saved, first, second = [], Vengeful(gc.collect), Holder()
first.other, second.other = second, first
second.act = Vengeful(lambda second=second: saved.append(second))
watcher = weakref.ref(first, lambda _: gc.collect())
del first, second
gc.collect()
print(len(saved), watcher(), saved[0].other.other is saved[0], ran > 500)
