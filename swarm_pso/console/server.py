"""The console's HTTP server: the page, a websocket for frames and orders, and a way for stops.

A page asks for each frame, and only once it has drawn the last. So nothing queues on a slow link,
and the page knows that a frame is no older than its own question.
"""

import asyncio
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager, suppress

from aiohttp import WSMsgType, web

from swarm_pso.console.access import Access
from swarm_pso.console.page import render_page
from swarm_pso.console.requests import MAX_BYTES, Look, Stop, read_request
from swarm_pso.console.session import Session

_PING = 10.0  # seconds, after which a socket that does not answer is closed
_CLOSING = 0.5  # seconds for which an open page may delay the end
_HEADERS = {
    "Cache-Control": "no-store",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


@asynccontextmanager
async def serving(session: Session, access: Access) -> AsyncIterator[None]:
    """Answer requests until the block ends."""
    server = _Server(session, access)
    app = web.Application(middlewares=[server.guard], client_max_size=MAX_BYTES)
    app.router.add_get("/", server.page)
    app.router.add_get("/live", server.live)
    app.router.add_post("/stop", server.stop)
    runner = web.AppRunner(app, access_log=None, shutdown_timeout=_CLOSING)
    await runner.setup()
    try:
        await web.SockSite(runner, access.socket).start()
        yield
    finally:
        await runner.cleanup()


class _Server:
    def __init__(self, session: Session, access: Access) -> None:
        self.session, self.access = session, access
        self.html, self.policy = render_page(session.map.setup())

    @web.middleware
    async def guard(
        self, request: web.Request, handler: Callable[[web.Request], Awaitable[web.StreamResponse]]
    ) -> web.StreamResponse:
        refusal = self.access.refusal(
            request.headers,
            request.query.get("token", ""),
            request.get_extra_info("sockname", ("",))[0],
            needs_origin=request.path != "/",  # a browser gives none when it opens an address
        )
        if refusal:
            text = f"{refusal} Open the address that `swarm-pso console` printed.\n"
            return web.Response(status=403, text=text, headers=_HEADERS)
        return await handler(request)

    async def page(self, request: web.Request) -> web.Response:
        # An older Safari does not count a websocket as 'self'. The guard has checked the host.
        policy = f"{self.policy}; connect-src 'self' ws://{request.host}"
        headers = _HEADERS | {"Content-Security-Policy": policy}
        return web.Response(text=self.html, content_type="text/html", headers=headers)

    async def stop(self, request: web.Request) -> web.Response:
        """A second way, which works while the websocket is stuck or being opened again."""
        asked = read_request(await request.read())
        self.session.take(asked if isinstance(asked, Stop) else Stop(do="stop"))
        return web.Response(status=204, headers=_HEADERS)

    async def live(self, request: web.Request) -> web.WebSocketResponse:
        socket = web.WebSocketResponse(heartbeat=_PING, max_msg_size=MAX_BYTES, compress=False)
        await socket.prepare(request)
        looks: asyncio.Queue[Look] = asyncio.Queue(1)
        refusals: list[str] = []
        answering = asyncio.create_task(self._answer(socket, looks, refusals))
        try:
            async for message in socket:
                asked = read_request(message.data if message.type == WSMsgType.TEXT else "")
                if refusal := self.session.take(asked):
                    refusals[:] = [refusal]
                if isinstance(asked, Look) and looks.empty():
                    looks.put_nowait(asked)
        finally:
            answering.cancel()
        return socket

    async def _answer(
        self, socket: web.WebSocketResponse, looks: "asyncio.Queue[Look]", refusals: list[str]
    ) -> None:
        """Apart from the reading of orders, since sending to a stuck page waits."""
        with suppress(ConnectionError):
            while True:
                look = await looks.get()
                await socket.send_str(self.session.frame(look, refusals.pop() if refusals else ""))
