"""Generations, frozen objects, debugging flags, and cycles through suspended generators."""

import contextlib
import gc
import io
import weakref


class Node:
    def __enter__(self):
        return None

    def __exit__(self, *details):
        print("  exit", details[0] and details[0].__name__)

    async def __aenter__(self):
        return None

    async def __aexit__(self, *details):
        if details[0] is KeyError:
            await self

    def __await__(self):
        yield

    def in_with(self):
        with self:
            for _ in [self]:
                with self:
                    yield

    def in_handlers(self):
        try:
            raise ValueError(self)
        except ValueError:
            try:
                raise KeyError
            except KeyError:
                for _ in [self]:
                    yield

    def in_finally(self):
        try:
            raise ValueError(self)
        finally:
            try:
                raise KeyError
            finally:
                yield

    async def in_async_with(self):
        async with self:
            await self

    async def in_async_exit(self):
        try:
            raise ValueError(self)
        except ValueError:
            async with self:
                raise KeyError from None

    def jumps(self):
        for number in range(4):
            with self:
                yield number
            try:
                raise ValueError(number)
            except ValueError:
                try:
                    raise KeyError(number)
                except KeyError:
                    yield "inner"
                    if number == 0:
                        continue
                try:
                    raise
                except ValueError as again:
                    yield repr(again)
                break


gc.disable()
for method in Node.in_with, Node.in_handlers, Node.in_finally, Node.in_async_with, Node.in_async_exit:
    node = Node()
    node.suspended = method(node)
    node.suspended.send(None)
    watch = weakref.ref(node)
    del node
    gc.collect()
    print(method.__name__, watch())
print(list(Node().jumps()))


def generations_of(wanted):
    return [age for age in range(3) if any(each is wanted for each in gc.get_objects(age))]


survivor = [[]]
print(generations_of(survivor))
for age in 0, 0, 1, 2:
    gc.collect(age)
    print(age, generations_of(survivor), gc.get_count()[1:])


def cycle():
    node = Node()
    node.itself = node
    return node


node = cycle()
watch = weakref.ref(node)
gc.collect()
del node
print([(gc.collect(age), watch() is None) for age in range(3)])

watch = weakref.ref(cycle())
gc.freeze()
print(gc.get_freeze_count() > 0, gc.collect(), watch() is None, generations_of(survivor))
gc.unfreeze()
print(gc.get_freeze_count(), gc.collect(), watch() is None, generations_of(survivor))

gc.set_debug(gc.DEBUG_SAVEALL)
cycle()
print(gc.collect(), gc.get_debug(), [saved.itself is saved for saved in gc.garbage])
gc.garbage.clear()
with contextlib.redirect_stderr(io.StringIO()) as log:
    gc.set_debug(gc.DEBUG_STATS | gc.DEBUG_COLLECTABLE)
    gc.collect()
    gc.set_debug(0)
print([line.split()[:3] for line in log.getvalue().splitlines()])
