"""A thread's stack grows with a recursion limit that is raised after it has started."""

import sys
import threading


def descend(depth):
    return depth and descend(depth - 1) + 1


def run():
    sys.setrecursionlimit(60_000)
    print(descend(50_000))
    try:
        descend(-1)
    except RecursionError:
        print("RecursionError")


for _ in range(2):
    thread = threading.Thread(target=run)
    thread.start()
    thread.join()
