"""Deletes, replaces or moves its own executable, as the argument says, and then starts workers in every way."""

import multiprocessing
import os
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor


def square(number: int) -> int:
    return number * number


def nested(number: int) -> int:
    return subprocess.call([sys.executable, "-c", f"raise SystemExit({number})"], env={})


if __name__ == "__main__":
    if sys.argv[1] == "move":
        os.rename(sys.executable, sys.executable + "-old")
    else:
        os.remove(sys.executable)
    if sys.argv[1] == "replace":
        with open(sys.executable, "w") as file:
            file.write("#!/bin/sh\necho the new one\n")
        os.chmod(sys.executable, 0o755)
    for method in "spawn", "forkserver":
        context = multiprocessing.get_context(method)
        with ProcessPoolExecutor(1, context, max_tasks_per_child=2) as pool:
            print(method, list(pool.map(square, range(5))), pool.submit(nested, 7).result(), flush=True)
    code = f"import sys; print(sys.executable == {sys.executable!r})"
    folder, name = os.path.split(sys.executable)
    subprocess.run([f"./{name}", "-c", code], cwd=folder, check=True)
    os.waitpid(os.posix_spawn(sys.executable, [sys.executable, "-c", code], {}), 0)
    os.execv(sys.executable, [sys.executable, "-c", "print('the old one')"])
