"""Where the console listens, and whose requests it takes.

The token keeps out other users. The `Origin` keeps out other pages in the operator's browser, and
the `Host` keeps out a page whose own name has been pointed at this computer.
"""

import errno
import fcntl
import ipaddress
import secrets
import socket
import struct
from collections.abc import Mapping
from contextlib import suppress

from swarm_pso.errors import UserError

LOOPBACK = "127.0.0.1"
_LETTERS = "abcdefghjkmnpqrstuvwxyz23456789"  # none looks like another, for typing on a tablet
_TOKEN_LENGTH = 20  # 99 bits
_SIOCGIFADDR = 0x8915


class Access:
    """Opens the listening socket. Port 0 is any free one. Raises `UserError`."""

    def __init__(self, host: str = LOOPBACK, port: int = 0) -> None:
        self.socket = _listen(host, port)
        bound, self.port = self.socket.getsockname()[:2]
        address = ipaddress.ip_address(bound)
        self.is_private = address.is_loopback
        self.token = "".join(secrets.choice(_LETTERS) for _ in range(_TOKEN_LENGTH))
        self._shown = _own_addresses() if address.is_unspecified else [bound]
        self._names = {"localhost"} if address.is_unspecified else {"localhost", host.lower()}

    @property
    def addresses(self) -> list[str]:
        """What to open in a browser."""
        return [f"http://{self._authority(each)}/?token={self.token}" for each in self._shown]

    def refusal(
        self, headers: Mapping[str, str], token: str, reached: str, *, needs_origin: bool
    ) -> str | None:
        """Why a request is refused, if it is. It came to this computer's address `reached`."""
        host, origin = headers.get("Host", "").lower(), headers.get("Origin")
        if host not in map(self._authority, (reached, *self._names)):
            return "This is not the console's host."
        if origin != f"http://{host}" and (needs_origin or origin is not None):
            return "Only the console's own page may ask."
        if not (token.isascii() and secrets.compare_digest(token, self.token)):
            return "The token is missing or wrong. Each start of the console makes a new one."
        return None

    def _authority(self, name: str) -> str:
        name = f"[{name}]" if ":" in name else name
        return name if self.port == 80 else f"{name}:{self.port}"


def _listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host or LOOPBACK, port), family=family)
    except (OSError, UnicodeError, TypeError) as error:
        if getattr(error, "errno", None) in (errno.EADDRINUSE, errno.EACCES):
            raise UserError(f"port {port} is in use or reserved. Choose another --port.") from None
        raise UserError(
            f"cannot listen on {host!r:.80}. Give --host one of this computer's addresses: "
            f"{', '.join(_own_addresses())}."
        ) from None


def _own_addresses() -> list[str]:
    """Each network interface's IPv4 address."""
    found = []
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as handle:
        for _, name in socket.if_nameindex():
            with suppress(OSError):  # it has none
                answer = fcntl.ioctl(handle, _SIOCGIFADDR, struct.pack("256s", name.encode()))
                found.append(socket.inet_ntoa(answer[20:24]))
    return found
