import asyncio

import aiohttp
from aiohttp import http_parser, web


async def greet(request):
    return web.json_response({"who": request.match_info["who"], "n": request.query.getall("n"), **await request.json()})


async def main():
    application = web.Application()
    application.router.add_post("/hello/{who}", greet)
    runner = web.AppRunner(application)
    await runner.setup()
    await web.TCPSite(runner, "127.0.0.1", 0).start()
    async with aiohttp.ClientSession(f"http://127.0.0.1:{runner.addresses[0][1]}") as session:
        async with session.post("/hello/zoë", params=[("n", 1), ("n", 2)], json={"x": 1}) as response:
            print(response.status, response.headers["content-type"], await response.json())
    await runner.cleanup()


print(http_parser.HttpRequestParser.__module__)
asyncio.run(main())
