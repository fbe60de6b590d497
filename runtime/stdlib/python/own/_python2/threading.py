"""Python 2's `threading`."""

import itertools as _itertools
import sys as _sys
import threading as _threading

from _python2 import _adapting
from _python2 import thread as _thread
from _python2._hints import Any

_adapting.borrow(
    globals(),
    _threading,
    """BoundedSemaphore Condition Event Lock RLock Semaphore ThreadError active_count local setprofile settrace
    stack_size""",
)
activeCount = _threading.active_count
_get_ident = _threading.get_ident
_BoundedSemaphore, _Condition = _threading.BoundedSemaphore, _threading.Condition
_Event, _Semaphore = _threading.Event, _threading.Semaphore
_threading.Event.isSet = _threading.Event.is_set
_threading.Condition.notifyAll = _threading.Condition.notify_all
_numbers = _itertools.count(1)


class Thread:
    """Holds a thread of Python 3 and does not derive from it, whose private names subclasses would overwrite."""

    __thread: Any = None

    def __init__(
        self,
        group: None = None,
        target: Any = None,
        name: Any = None,
        args: Any = (),
        kwargs: Any = None,
        verbose: object = None,
    ) -> None:
        assert group is None, "group argument must be None for now"
        self.__target, self.__args, self.__kwargs = target, args, kwargs or {}
        self.__thread = _threading.Thread(name=name or f"Thread-{next(_numbers)}")

    @classmethod
    def _of(cls, thread: Any) -> Any:
        if not hasattr(thread, "_owner"):
            thread._owner = object.__new__(_MainThread if thread is _threading.main_thread() else _DummyThread)
            thread._owner.__thread = thread
        return thread._owner

    def __real(self) -> Any:
        if self.__thread is None:
            raise RuntimeError("thread.__init__() not called")
        return self.__thread

    def __bootstrap(self) -> None:
        try:
            self.run()
        except SystemExit:
            pass
        except BaseException as failure:
            _thread._report(f"Exception in thread {self.name}:", failure)
            _sys.stderr.write("\n")

    def start(self) -> None:
        thread = self.__real()
        if thread.ident is None:
            thread._owner, thread._target = self, self.__bootstrap
        thread.start()

    def run(self) -> None:
        target, self.__target = self.__target, None
        if target:
            target(*self.__args, **self.__kwargs)

    def join(self, timeout: float | None = None) -> None:
        self.__real().join(timeout)

    def isAlive(self) -> Any:
        return self.__real().is_alive()

    is_alive = isAlive

    def getName(self) -> Any:
        return self.name

    def setName(self, name: object) -> None:
        self.name = name

    def isDaemon(self) -> Any:
        return self.daemon

    def setDaemon(self, daemonic: bool) -> None:
        self.daemon = daemonic

    name = property(lambda self: self.__real().name, lambda self, name: setattr(self.__real(), "name", name))
    daemon = property(lambda self: self.__real().daemon, lambda self, on: setattr(self.__real(), "daemon", on))
    ident = property(lambda self: self.__real().ident)

    def __repr__(self) -> str:
        thread = self.__real()
        state = "initial" if thread.ident is None else "started" if thread.is_alive() else "stopped"
        state += " daemon" * bool(thread.daemon) + (f" {thread.ident}" if thread.ident else "")
        return f"<{type(self).__name__}({thread.name}, {state})>"


class _MainThread(Thread):
    pass


class _DummyThread(Thread):
    pass


class _Timer(Thread):
    def __init__(self, interval: float, function: Any, args: Any = (), kwargs: Any = None) -> None:
        Thread.__init__(self)
        self.interval, self.function, self.args, self.kwargs = interval, function, args, kwargs or {}
        self.finished = _threading.Event()

    def cancel(self) -> None:
        self.finished.set()

    def run(self) -> None:
        if not self.finished.wait(self.interval):
            self.function(*self.args, **self.kwargs)
        self.finished.set()


Timer = _Timer


def current_thread() -> Any:
    return Thread._of(_threading.current_thread())


currentThread = current_thread


def enumerate() -> list[Any]:
    return [Thread._of(thread) for thread in _threading.enumerate()]
