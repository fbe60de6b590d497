"""Futures and tasks: their states, their callbacks, and what a loop is told about them."""

import asyncio
import contextvars
import gc

label = contextvars.ContextVar("label", default="outer")


def attempt(action, *args):
    try:
        print(action(*args))
    except (Exception, asyncio.CancelledError) as error:
        print(type(error).__name__, error)


async def futures():
    future = asyncio.Future()
    print(type(future).__module__, future, future._state)
    attempt(future.result)
    for callback in (print, id, print):
        future.add_done_callback(callback)
    print(future.remove_done_callback(print), len(future._callbacks))
    future.set_exception(StopIteration)
    attempt(future.result)
    attempt(future.set_result, 1)
    future = asyncio.Future()
    print(future.cancel("why"), future.cancel(), future.cancelled())
    attempt(future.exception)


class Loud(asyncio.Future):
    def add_done_callback(self, callback, *, context=None):
        print("a task waits")
        super().add_done_callback(callback, context=context)


class Yields:
    def __await__(self):
        yield 42


async def wait(awaitable):
    label.set("inner")
    return await awaitable


async def tasks():
    loop, future = asyncio.get_running_loop(), Loud()
    task = asyncio.Task(wait(future), loop=loop, name=7, eager_start=True)
    print(task.get_name(), task.get_context()[label], label.get(), future._asyncio_awaited_by == {task})
    print(asyncio.all_tasks() == {task, asyncio.current_task()})
    attempt(task.set_result, 1)
    loop.call_soon(future.set_result, "woken")
    print(await task, len(asyncio.all_tasks()))
    print(await asyncio.gather(wait(Yields()), wait(asyncio.sleep(0, "slept")), return_exceptions=True))
    task = asyncio.create_task(wait(asyncio.Future()))
    await asyncio.sleep(0)
    print(task.cancel("first"), task.cancel(), task.cancelling(), task.uncancel())
    await asyncio.wait([task])
    attempt(task.result)
    attempt(asyncio.Task, 1)


async def groups():
    try:
        async with asyncio.TaskGroup() as group:
            sleeper = group.create_task(asyncio.sleep(100))
            group.create_task(wait(None))
    except* TypeError as errors:
        print(errors, sleeper.cancelled())


async def abandoned():
    asyncio.get_running_loop().set_exception_handler(lambda _, context: print(context["message"], sorted(context)))
    asyncio.Future().set_exception(ValueError)
    asyncio.create_task(wait(asyncio.Future()))
    await asyncio.sleep(0)
    gc.collect()


for scenario in (futures, tasks, groups, abandoned):
    asyncio.run(scenario())
attempt(asyncio.current_task)
