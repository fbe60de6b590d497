"""Other threads run while one sleeps."""

import threading
import time

is_sleepy = threading.Event()


def sleep():
    is_sleepy.set()
    time.sleep(1000)


sleeper = threading.Thread(target=sleep, daemon=True)
sleeper.start()
is_sleepy.wait()
for _ in range(5):
    time.sleep(0.01)
print(sleeper.is_alive())
