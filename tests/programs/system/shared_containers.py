"""Threads change the same containers, and are switched in the middle of hashes, comparisons and finalisers."""

import collections
import gc
import sys
import threading
import time

THREADS, ROUNDS = 4, 300
sys.setswitchinterval(1e-5)


class Yielding:
    def __init__(self, n):
        self.n = n

    def __hash__(self):
        return self.n % 64

    def __eq__(self, other):
        if self.n % 16 == 0:
            time.sleep(0)
        return self.n == getattr(other, "n", None)

    def __lt__(self, other):
        time.sleep(0)
        return self.n < other.n

    def __del__(self):
        if self.n % 32 == 0:
            time.sleep(0)


class Holder:
    pass


appended, queue, table, members, holder, text = [], collections.deque(), {}, set(), Holder(), bytearray()
churned, start = [], threading.Barrier(THREADS)


def work(me):
    start.wait()
    for step in range(ROUNDS):
        n = me * ROUNDS + step
        appended.append(n)
        queue.appendleft(n)
        text.extend(b"ab")
        table[Yielding(n)] = n
        members.add(Yielding(n))
        setattr(holder, f"a{n % 40}", [n, holder])
        if step % 2:
            del table[Yielding(n - 1)]
            members.remove(Yielding(n - 1))
        churned.append(Yielding(n))
        for risky in churned.sort, lambda: churned.remove(Yielding(n)), lambda: [key.n for key in table]:
            try:
                if step % 25 == 0:
                    risky()
            except (RuntimeError, ValueError):
                pass
        del churned[:-5]
        if step % 100 == me:
            gc.collect(0)


threads = [threading.Thread(target=work, args=(me,)) for me in range(THREADS)]
for thread in threads:
    thread.start()
for thread in threads:
    thread.join()
everything = list(range(THREADS * ROUNDS))
print(sorted(appended) == sorted(queue) == everything, text == b"ab" * len(everything), len(vars(holder)))
print(sorted(table.values()) == sorted(key.n for key in members) == everything[1::2], len(churned) <= 5)
