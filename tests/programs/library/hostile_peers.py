"""The fixes in compiler/library/patches for asyncio and ssl. Every connection stays within the process."""

import asyncio
import os
import socket
import ssl
from asyncio import sslproto

client, server = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
for context, options in (client, {}), (server, {"server_side": True, "server_hostname": "a.test"}):
    try:
        context.wrap_bio(ssl.MemoryBIO(), ssl.MemoryBIO(), **options)
    except ValueError as error:
        print(error)


async def shutdown_times_out():
    """The peer has sent its end, but reads nothing more, so closing the socket never finishes."""
    loop = asyncio.get_running_loop()
    aborted = loop.create_future()

    class Stuck(asyncio.Transport):
        def close(self):
            pass

        def _force_close(self, error):
            aborted.set_result(error)

    protocol = sslproto.SSLProtocol(loop, asyncio.Protocol(), server, None, True, ssl_shutdown_timeout=0.01)
    protocol._transport, protocol._state = Stuck(), sslproto.SSLProtocolState.SHUTDOWN
    protocol._on_shutdown_complete(None)
    return await aborted


async def reader_follows_transport():
    near, far = socket.socketpair()
    with far:
        reader, writer = await asyncio.open_connection(sock=near)
        writer._protocol._replace_transport(secure := asyncio.Transport())
        writer.close()
        return reader._transport is secure


async def empty_chunk():
    near, far = socket.socketpair()
    with far:
        _, writer = await asyncio.open_connection(sock=near)
        writer.writelines([b"text", b""])
        writer.writelines([b""])
        writer.close()
        await writer.wait_closed()
        return far.recv(10)


async def failing_callback():
    reports = []
    asyncio.get_running_loop().set_exception_handler(lambda _, report: reports.append(report["message"]))
    async with await asyncio.start_unix_server(lambda *_: 1 / 0, "failing"):
        reader, writer = await asyncio.open_unix_connection("failing")
        received = await reader.read()
        writer.close()
    return received, reports


async def cancelled_server():
    clients = asyncio.Queue()
    listener = await asyncio.start_unix_server(lambda _, writer: clients.put_nowait(writer), "cancelled")
    serving = asyncio.create_task(listener.serve_forever())
    reader, writer = await asyncio.open_unix_connection("cancelled")
    served = await clients.get()
    serving.cancel()
    received = await reader.read()
    writer.close()
    return received, served.is_closing()


async def lost_once():
    loop, losses = asyncio.get_running_loop(), asyncio.Queue()

    class Closing(asyncio.Protocol):
        def resume_writing(self):
            transport.close()

        def connection_lost(self, error):
            losses.put_nowait(error)

    reports = []
    loop.set_exception_handler(lambda _, report: reports.append(report["message"]))
    near, far = socket.socketpair()
    transport, _ = await loop.create_connection(Closing, sock=near)
    transport.set_write_buffer_limits(0)
    transport.write(bytes(1_000_000))
    reader, writer = await asyncio.open_connection(sock=far)
    size = len(await reader.read())
    writer.close()
    return size, losses.qsize(), reports


async def signal_after_exit():
    """The output stays open after the child has ended, which keeps its transport alive."""
    loop = asyncio.get_running_loop()
    ended, signalled = loop.create_future(), []

    class Watching(asyncio.SubprocessProtocol):
        def process_exited(self):
            ended.set_result(None)

    hold, release = os.pipe()
    transport, _ = await loop.subprocess_exec(Watching, "/bin/sh", "-c", "exec 3<&0; read a <&3 &", stdin=hold)
    await ended
    os.kill = lambda *arguments: signalled.append(arguments)
    transport.terminate()
    os.close(release)
    transport.close()
    return signalled


for case in (
    shutdown_times_out,
    reader_follows_transport,
    empty_chunk,
    failing_callback,
    cancelled_server,
    lost_once,
    signal_after_exit,
):
    print(case.__name__, repr(asyncio.run(asyncio.wait_for(case(), 60))))
