import faulthandler
import os
import queue
import re
import select
import signal
import socket
import threading
import time

jobs = queue.SimpleQueue()

# A handler that raises ends each kind of wait, and one that returns does not.
reader, writer = os.pipe()
near, far = socket.socketpair()
held = threading.Lock()
held.acquire()
stream = open(reader, "rb")
signal.signal(signal.SIGALRM, signal.default_int_handler)
waits = [held.acquire, jobs.get, stream.readline, lambda: time.sleep(60), lambda: near.recv(1), lambda: select.select([near], [], [])]
for wait in waits:
    try:
        # The signal repeats, since on a slow machine the first may come just before the wait begins.
        signal.setitimer(signal.ITIMER_REAL, 0.02, 3)
        wait()
    except KeyboardInterrupt:
        print("interrupted", end=" ")
signal.signal(signal.SIGALRM, lambda *_: os.write(writer, b"carried on\n"))
signal.setitimer(signal.ITIMER_REAL, 0.02, 3)
print(stream.readline())
signal.setitimer(signal.ITIMER_REAL, 0)


def dumps():
    faulthandler.register(signal.SIGUSR1, writer)
    signal.raise_signal(signal.SIGUSR1)
    print(re.sub(r'0x\w+|".*"| \[.*\]|, line \d+', "", (stream.readline() + stream.readline()).decode()), end="")
    print(faulthandler.unregister(signal.SIGUSR1), faulthandler.unregister(signal.SIGUSR1))


dumps()
try:
    faulthandler.register(signal.SIGSEGV.value)
except RuntimeError as error:
    print(error)
