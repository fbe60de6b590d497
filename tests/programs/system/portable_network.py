"""What sockets, selectors and asyncio do alike on every platform, over the loopback interface."""

import asyncio
import errno
import select
import selectors
import socket
import sys

HERE = ("127.0.0.1", 0)


def outcome(call, *arguments):
    try:
        return call(*arguments)
    except OSError as error:
        return type(error).__name__


def unused_address():
    with socket.create_server(HERE) as server:
        return server.getsockname()


def streams():
    with socket.create_server(HERE) as server, socket.create_connection(server.getsockname(), 30) as client:
        peer, address = server.accept()
        print("accepted", address == client.getsockname(), peer.get_inheritable(), peer.gettimeout())
        print("ready", [len(kind) for kind in select.select([peer], [peer], [peer], 0)])
        client.settimeout(0.05)
        print("timeout", outcome(client.recv, 1))
        client.setblocking(False)
        print("would block", outcome(client.recv, 1))
        client.settimeout(30)
        client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        print("option", client.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY) != 0)
        with client.dup() as copy:
            copy.sendall(b"hello")
        with selectors.DefaultSelector() as selector:
            selector.register(peer, selectors.EVENT_READ, "peer")
            print("selected", [key.data for key, _ in selector.select(30)])
        room = bytearray(8)
        print("received", peer.recv(2, socket.MSG_PEEK), peer.recv_into(room), room)
        with socket.socket(fileno=peer.detach()) as adopted:
            print("adopted", adopted.family.name, adopted.type.name, outcome(peer.recv, 1))
            adopted.shutdown(socket.SHUT_WR)
            print("ended", client.recv(1))
    print("refused", outcome(socket.create_connection, unused_address(), 30))
    with socket.socket() as client:
        print("number", client.connect_ex(unused_address()) == errno.ECONNREFUSED)


def datagrams():
    with socket.socket(type=socket.SOCK_DGRAM) as left, socket.socket(type=socket.SOCK_DGRAM) as right:
        left.bind(HERE)
        right.bind(HERE)
        left.sendto(b"one", right.getsockname())
        data, sender = right.recvfrom(10)
        print("datagram", data, sender == left.getsockname())
    print("numbers", socket.getaddrinfo("127.0.0.1", 80, type=socket.SOCK_STREAM)[0][4])
    print("names", socket.getnameinfo(("127.0.0.1", 80), socket.NI_NUMERICHOST | socket.NI_NUMERICSERV))


async def echo(reader, writer):
    writer.write(await reader.read())
    await writer.drain()
    writer.close()


async def asynchronous_streams():
    async def exchange(data):
        reader, writer = await asyncio.open_connection(*server.sockets[0].getsockname())
        writer.write(data)
        writer.write_eof()
        answer = await reader.read()
        writer.close()
        await writer.wait_closed()
        return answer == data

    async with await asyncio.start_server(echo, *HERE) as server:
        print("echoed", await asyncio.gather(*(exchange(bytes(range(256)) * size) for size in (0, 1, 4000))))
    try:
        await asyncio.open_connection(*unused_address())
    except ConnectionRefusedError:
        print("refused")


async def asynchronous_sockets():
    loop = asyncio.get_running_loop()
    left, right = socket.socketpair()
    with left, right, open("sent", "w+b") as file:
        left.setblocking(False)
        right.setblocking(False)
        # The system is given buffers that the program lets go of.
        for _ in range(20):
            try:
                await asyncio.wait_for(loop.sock_recv_into(left, bytearray(1 << 16)), 0.001)
            except TimeoutError:
                pass
        file.write(b"0123456789")
        file.flush()
        await loop.sock_sendfile(left, file, 2, 5)
        print("file", await loop.sock_recv(right, 10))
    with socket.socket(type=socket.SOCK_DGRAM) as own:
        own.bind(HERE)
        own.setblocking(False)
        await loop.sock_sendto(own, b"two", own.getsockname())
        room = bytearray(4)
        count, sender = await loop.sock_recvfrom_into(own, room)
        print("datagram", count, room, sender == own.getsockname())


async def asynchronous_children():
    pipe = asyncio.subprocess.PIPE
    code = "import sys; sys.stdout.write(sys.stdin.read().upper()); sys.exit(3)"
    child = await asyncio.create_subprocess_exec(sys.executable, "-c", code, stdin=pipe, stdout=pipe)
    output, _ = await child.communicate(b"ab" * 100_000)
    print("child", output == b"AB" * 100_000, child.returncode)
    child = await asyncio.create_subprocess_exec(sys.executable, "-c", "input()", stdin=pipe)
    child.kill()
    print("killed", await child.wait() != 0)


streams()
datagrams()
asyncio.run(asynchronous_streams())
asyncio.run(asynchronous_sockets())
asyncio.run(asynchronous_children())
