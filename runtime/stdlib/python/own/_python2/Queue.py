"""Python 2's `Queue`."""

import queue as _queue

import _py2

from _python2 import _adapting

_adapting.adopt(globals(), _queue, "Full LifoQueue PriorityQueue Queue")
_py2.patch(_queue.Empty, "__module__", "Queue")
Empty = _queue.Empty
