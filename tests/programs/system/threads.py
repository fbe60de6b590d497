import asyncio
import concurrent.futures
import contextvars
import os
import queue
import sys
import threading

sys.setswitchinterval(1e-4)
with open("shared", "w", buffering=64) as shared, concurrent.futures.ThreadPoolExecutor(4) as pool:
    list(pool.map(lambda letter: [shared.write(letter * 20 + "\n") and shared.flush() for _ in range(200)], "abcd"))
with open("shared") as shared:
    lines = shared.readlines()
print(len(lines), sorted(set(lines)))

jobs, results = queue.SimpleQueue(), queue.SimpleQueue()
workers = [threading.Thread(target=lambda: results.put(sum(iter(jobs.get, None)))) for _ in range(3)]
for worker in workers:
    worker.start()
for job in [*range(1000), None, None, None]:
    jobs.put(job)
print(sum(results.get() for _ in workers), jobs.empty())
try:
    jobs.get(timeout=0.001)
except queue.Empty as error:
    print(repr(error))

label = contextvars.ContextVar("label")


async def labelled(name):
    label.set(name)
    await asyncio.sleep(0.001)
    return await asyncio.to_thread(label.get)


async def main():
    print(await asyncio.gather(labelled("a"), labelled("b")))
    child = await asyncio.create_subprocess_shell("set /p line= && call echo %line%" if os.name == "nt" else "cat", stdin=-1, stdout=-1)
    print((await child.communicate(b"quiet\n"))[0].strip(), child.returncode)


asyncio.run(main())

# The program ends though a daemon is still waiting inside a stream.
threading.Thread(target=open(os.pipe()[0], "rb").read, daemon=True).start()
