"""Timers that are files, scheduling, splicing, and waiting for a signal with its details."""
import os
import pickle
import select
import signal
import sys
import tempfile
import time

timer = os.timerfd_create(time.CLOCK_MONOTONIC)
print(os.timerfd_settime(timer, initial=100, interval=2.5), os.timerfd_gettime_ns(timer)[1], os.get_inheritable(timer))
os.timerfd_settime_ns(timer, initial=1000)
print(select.select([timer], [], [], 30)[0] == [timer], int.from_bytes(os.read(timer, 8), sys.byteorder))

print(os.sched_get_priority_max(os.SCHED_FIFO), os.sched_getparam(0), pickle.loads(pickle.dumps(os.sched_param(3))))
os.sched_setscheduler(0, os.sched_getscheduler(0), os.sched_getparam(0))
try:
    os.sched_setparam(0, 3)
except TypeError as error:
    print(error)

with tempfile.TemporaryFile() as file:
    parts = [bytearray(2), bytearray(9)]
    print(os.pwritev(file.fileno(), [b"abc", b"def"], 1), os.preadv(file.fileno(), parts, 2), parts)
    reader, writer = os.pipe()
    print(os.splice(file.fileno(), writer, 4, offset_src=3), os.read(reader, 9))

signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGUSR1])
print(signal.sigtimedwait([signal.SIGUSR1], 0.001))
signal.raise_signal(signal.SIGUSR1)
details = signal.sigwaitinfo([signal.SIGUSR1])
print(details.si_signo == signal.SIGUSR1, details.si_pid == os.getpid())

with tempfile.TemporaryDirectory() as folder:
    os.symlink(sys.executable, f"{folder}/alias")
    os.environ["PATH"] = f"/nowhere:{folder}"
    child = os.posix_spawnp("alias", ["alias", "-c", "raise SystemExit(7)"], os.environ)
    print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
