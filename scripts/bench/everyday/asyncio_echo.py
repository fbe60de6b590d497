"""Ten clients send lines to an echo server in the same process, on the loopback interface."""

import asyncio
import sys

CLIENTS = 10


async def echo(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
    while line := await reader.readline():
        writer.write(line)
        await writer.drain()
    writer.close()


async def client(port: int, name: int, messages: int) -> int:
    reader, writer = await asyncio.open_connection("127.0.0.1", port)
    received = 0
    for number in range(messages):
        message = f"client {name} says {number}\n".encode()
        writer.write(message)
        await writer.drain()
        reply = await reader.readline()
        if reply != message:
            raise ValueError(f"sent {message!r}, but got {reply!r}")
        received += len(reply)
    writer.close()
    await writer.wait_closed()
    return received


async def main(messages: int) -> None:
    async with await asyncio.start_server(echo, "127.0.0.1", 0) as server:
        port = server.sockets[0].getsockname()[1]
        received = await asyncio.gather(*(client(port, name, messages // CLIENTS) for name in range(CLIENTS)))
    print(sum(received), "bytes echoed")


if __name__ == "__main__":
    asyncio.run(main(int(sys.argv[1])))
