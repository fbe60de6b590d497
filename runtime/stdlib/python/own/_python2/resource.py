"""Python 2's `resource`."""

import resource as _resource

from _python2 import _adapting

_adapting.borrow(globals(), _resource, "error getpagesize getrlimit getrusage setrlimit struct_rusage")
_adapting.borrow_constants(globals(), _resource, "RLIM RUSAGE_")
