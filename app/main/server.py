"""Serves the application on a port."""

import errno
import ipaddress
import os
import socket
from collections.abc import Callable

import uvicorn

from app.errors import UnavailableError
from app.main.application import create_app
from app.services.context import Context
from app.services.memory import spare_loaded_objects


def bind(host: str, port: int) -> socket.socket:
    """Done before all else, so that a port in use is refused before a database is started."""
    try:
        family, *_, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
        listener = socket.create_server((str(address[0]), port), family=family, backlog=2048)
    except (socket.gaierror, UnicodeError):
        raise UnavailableError(f"Cannot listen on {host}: there is no such address.") from None
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise UnavailableError(f"Port {port} is in use. Choose another with --port.") from None
        cause = os.strerror(error.errno or errno.EINVAL)
        raise UnavailableError(f"Cannot listen on {host}, port {port}: {cause}.") from None
    # Connections inherit this. Without it a reply in two writes waits 40 ms for an ACK.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def local_url(listener: socket.socket) -> str:
    host, port, *_ = listener.getsockname()
    address = ipaddress.ip_address(host)
    if address.is_unspecified:
        host = "::1" if address.version == 6 else "127.0.0.1"
    return f"http://[{host}]:{port}" if address.version == 6 else f"http://{host}:{port}"


def is_loopback(listener: socket.socket) -> bool:
    return ipaddress.ip_address(listener.getsockname()[0]).is_loopback


class Server(uvicorn.Server):
    def __init__(
        self, context: Context, listener: socket.socket, ready: Callable[[], None]
    ) -> None:
        config = uvicorn.Config(
            create_app(context, bound_to_loopback=is_loopback(listener)),
            loop="uvloop",
            log_config=None,
            # Its access log would record the secrets in one-time links.
            access_log=False,
            proxy_headers=False,
            server_header=False,
            # Longer than proxies keep an idle connection, lest one be closed as they use it.
            timeout_keep_alive=130,
            timeout_graceful_shutdown=5,
        )
        super().__init__(config)
        self._context, self._ready = context, ready

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        await super().startup(sockets)
        spare_loaded_objects()
        self._ready()

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        self._context.listener.close()
        await super().shutdown(sockets)
