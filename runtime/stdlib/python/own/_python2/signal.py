"""Python 2's `signal`."""

import _signal

from _python2 import _adapting

_adapting.borrow(
    globals(),
    _signal,
    "ItimerError alarm default_int_handler getitimer getsignal pause set_wakeup_fd setitimer siginterrupt signal",
)
_adapting.borrow_constants(globals(), _signal, "CTRL_ ITIMER_ NSIG SIG")
# These are compared by identity.
_adapting.borrow(globals(), _signal, "SIG_DFL SIG_IGN")
