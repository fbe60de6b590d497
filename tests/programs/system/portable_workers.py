"""What spawned workers can share on every platform."""

import multiprocessing
import threading
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import connection, shared_memory


def work(queue, counter, started, name, channel):
    started.wait()
    with counter.get_lock():
        counter.value += 1
    memory = shared_memory.SharedMemory(name)
    memory.buf[0] = 42
    memory.close()
    channel.send_bytes(channel.recv_bytes()[::-1])
    queue.put("done")


def sharing(context):
    queue, counter, started = context.Queue(), context.Value("i", 1), context.Event()
    memory = shared_memory.SharedMemory(create=True, size=10)
    try:
        shared_memory.SharedMemory(memory.name, create=True, size=10)
    except FileExistsError:
        print("the name is taken")
    near, far = context.Pipe()
    worker = context.Process(target=work, args=(queue, counter, started, memory.name, far))
    worker.start()
    far.close()
    print("waiting", connection.wait([near, worker.sentinel], 0.05))
    started.set()
    message = bytes(range(256)) * 1000
    near.send_bytes(message)
    print("answers", near.recv_bytes() == message[::-1], queue.get(), counter.value, memory.buf[0])
    worker.join()
    try:
        near.recv()
    except EOFError:
        print("ended", worker.exitcode)
    memory.close()
    memory.unlink()


def locks(context):
    semaphore = context.BoundedSemaphore(1)
    print("taken", semaphore.acquire(), semaphore.acquire(False), semaphore.acquire(timeout=0.01))
    semaphore.release()
    try:
        semaphore.release()
    except ValueError as error:
        print(error)


def connections():
    def serve():
        with listener.accept() as peer:
            peer.send(peer.recv() * 2)

    for address in (None, ("127.0.0.1", 0)):
        with connection.Listener(address, authkey=b"key") as listener:
            server = threading.Thread(target=serve)
            server.start()
            with connection.Client(listener.address, authkey=b"key") as client:
                client.send([1])
                print("served", client.recv())
            server.join()
    pipes = [multiprocessing.Pipe(False) for _ in range(100)]
    threading.Timer(0.05, pipes[90][1].send, [None]).start()
    print("one of many", connection.wait([reader for reader, _ in pipes], 30) == [pipes[90][0]])


def main():
    context = multiprocessing.get_context("spawn")
    sharing(context)
    locks(context)
    connections()
    with context.Pool(2) as pool:
        print("pool", pool.map(abs, range(-3, 3)))
    with ProcessPoolExecutor(1, context) as executor:
        print("executor", executor.submit(pow, 2, 10).result())
    with context.Manager() as manager:
        print("manager", manager.dict(a=1).copy())


if __name__ == "__main__":
    main()
