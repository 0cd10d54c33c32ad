"""Each request here goes to a server of the test's own, on loopback."""

import asyncio
import socket

import aiohttp
import pytest

from swarm_pso.cli.main import main
from swarm_pso.console.access import Access
from swarm_pso.console.server import serving

UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "MDEyMzQ1Njc4OWFiY2RlZg==",
}
ROUTES = [("GET", "/", {}, 200), ("GET", "/live", UPGRADE, 101), ("POST", "/stop", {}, 204)]


def visit(bench, act):
    async def run():
        access = Access()
        origin = f"http://127.0.0.1:{access.port}"
        async with serving(bench.session, access), aiohttp.ClientSession(origin) as client:
            await asyncio.wait_for(act(client, access.token, origin), 60)

    asyncio.run(run())


@pytest.mark.parametrize(("method", "path", "upgrade", "accepted"), ROUTES)
def test_a_request_needs_the_token_the_origin_and_the_host(bench, method, path, upgrade, accepted):
    async def act(client, token, origin):
        async def status(token, **headers):
            options = {"params": {} if token is None else {"token": token}}
            async with client.request(method, path, headers=upgrade | headers, **options) as reply:
                return reply.status

        port = origin.rpartition(":")[2]
        for wrong in (None, "", token[:-1], token + "a", token.upper(), "é"):
            assert await status(wrong, Origin=origin) == 403
        for other in ("http://other.invalid", "null", "", "http://127.0.0.1:1", origin + "0"):
            assert await status(token, Origin=other) == 403
        for host in (f"other.invalid:{port}", "127.0.0.1:1", f"localhost.invalid:{port}"):
            assert await status(token, Host=host, Origin=f"http://{host}") == 403
        assert await status(token) == (200 if path == "/" else 403)
        assert not bench.sent
        assert await status(token, Origin=origin) == accepted
        host = f"localhost:{port}"
        assert await status(token, Host=host, Origin=f"http://{host}") == accepted
        assert bool(bench.sent) == (path == "/stop")

    visit(bench, act)


def test_the_page_may_run_only_its_own_script_and_cannot_be_framed(bench):
    async def act(client, token, origin):
        async with client.get("/", params={"token": token}) as reply:
            policy = reply.headers["Content-Security-Policy"]
            assert token not in await reply.text()
        assert "default-src 'none'" in policy
        assert "frame-ancestors 'none'" in policy
        assert "unsafe" not in policy
        assert "*" not in policy

    visit(bench, act)


def test_a_page_that_reads_nothing_gets_no_more_frames_and_can_still_stop(bench):
    async def act(client, token, origin):
        async with client.ws_connect("/live", params={"token": token}, origin=origin) as page:
            for text in ("", "[", '{"do": "goto", "seen": NaN}', '{"do": "look"}'):
                await page.send_str(text)
            assert "did not understand" in (await page.receive_json())["refusal"]
            with pytest.raises(asyncio.TimeoutError):
                await page.receive(0.3)
            assert not bench.sent
            await page.send_json({"do": "stop"})
            while not bench.sent:
                await asyncio.sleep(0.01)

    visit(bench, act)


def test_it_listens_on_loopback_with_a_new_token_each_time():
    one, other = Access(), Access("")
    with one.socket, other.socket:
        assert {each.socket.getsockname()[0] for each in (one, other)} == {"127.0.0.1"}
        assert one.addresses == [f"http://127.0.0.1:{one.port}/?token={one.token}"]
        assert one.token != other.token


@pytest.mark.ros
def test_a_port_that_is_in_use_or_is_none_gets_one_message(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        for port in (taken.getsockname()[1], 65536, "http"):
            assert main(["console", "boat", "--port", str(port)]) == 2
            assert "--port" in capsys.readouterr().err
