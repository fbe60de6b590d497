# status: 3
import atexit
import sys


class Noisy:
    def __init__(self, name):
        self.name = name

    def __del__(self):
        print("del", self.name, sys.is_finalizing(), SUFFIX)


def suspended():
    try:
        yield
    finally:
        print("generator closed")


SUFFIX = "globals are whole"
plain = Noisy("plain")
kept = suspended()
next(kept)
atexit.register(print, "registered", "first", sep="-")
atexit.register(lambda: print("registered last", sys.is_finalizing()))
atexit.unregister(atexit.register(Noisy, "never"))
sys.exit(3)
