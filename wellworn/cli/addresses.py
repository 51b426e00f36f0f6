"""Works out where a server listens, and the URLs at which people find it."""

import errno
import io
import os
import socket
from ipaddress import ip_address
from urllib.parse import urlsplit

from routing import RoutingError
from wellworn.container import in_container

LOOPBACK_OF = {"0.0.0.0": "127.0.0.1", "::": "::1"}

_VIRTUAL = ("docker", "br-", "veth", "virbr", "vmnet", "vbox", "bridge", "tun", "utun")


def free_address(host: str, port: int) -> str:
    """Returns the host's IP address, after checking that the port is free there.

    Granian itself would share a taken port with another Granian.
    """
    try:
        family, *_, place = min(socket.getaddrinfo(host, port, type=socket.SOCK_STREAM))
        with socket.create_server(place, family=family):
            return str(place[0])
    except (OSError, UnicodeError) as error:
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            raise RoutingError(f"Port {port} is taken. Choose another with --port.") from error
        code = getattr(error, "errno", None) or 0
        cause = os.strerror(code) if code > 0 else "no such host"
        raise RoutingError(f"Cannot listen on {host}, port {port}: {cause}.") from error


def urls_of(address: str, port: int, prefix: str) -> list[str]:
    """Returns a server's URLs, the likeliest first: several if it listens on all networks."""
    hosts = [address]
    if address in LOOPBACK_OF:
        # A container's own addresses lead nowhere from outside. Its port is published on its host.
        hosts = ([] if in_container() else _own_addresses()) or [LOOPBACK_OF[address]]
    return [f"http://{f'[{host}]' if ':' in host else host}:{port}{prefix}/" for host in hosts]


def _own_addresses() -> list[str]:
    """Returns this computer's IPv4 addresses on its networks, those of virtual ones last."""
    import psutil

    running = {name for name, stats in psutil.net_if_stats().items() if stats.isup}
    found = [
        (name.lower().startswith(_VIRTUAL), each.address)
        for name, addresses in psutil.net_if_addrs().items()
        for each in addresses
        if name in running and each.family == socket.AF_INET
        if not (ip_address(each.address).is_loopback or ip_address(each.address).is_link_local)
    ]
    return [address for _, address in sorted(found, key=lambda each: each[0])]


def public_address(text: str, prefix: str) -> tuple[str, str]:
    """Returns the page's URL and its prefix, from the values of --public-url and --prefix."""
    from components.service.settings import url_prefix

    try:
        parts = urlsplit(text)
    except ValueError:
        parts = urlsplit("")
    if parts.scheme not in ("http", "https") or not parts.hostname or parts.query or parts.fragment:
        raise RoutingError(f"--public-url must be like https://routes.example.org, not {text!r}.")
    path = url_prefix(parts.path)
    if path and prefix and path != prefix:
        raise RoutingError(f"--public-url ends in {path}, but --prefix is {prefix}.")
    return f"{parts.scheme}://{parts.netloc}{path or prefix}/", path or prefix


def qr_code(url: str) -> str:
    """Returns a URL's QR code as text for a terminal.

    Colour codes make it black on white, so that a camera reads it in a dark terminal too.
    """
    import segno

    segno.make_qr(url).terminal(text := io.StringIO(), border=2, compact=True)
    return "\n".join(f"\x1b[97;40m{line}\x1b[0m" for line in text.getvalue().splitlines())
