"""This machine's names and addresses, read from its interfaces. Nothing is sent anywhere to learn them."""

import ipaddress
import re
import socket
from urllib.parse import urlsplit

import ifaddr


def addresses() -> list[str]:
    """IPv4 addresses that another device could reach, home and office ranges first."""
    found = {ip.ip for adapter in ifaddr.get_adapters() for ip in adapter.ips if isinstance(ip.ip, str)}
    usable = [ip for ip in map(ipaddress.ip_address, found) if not ip.is_loopback and not ip.is_link_local]
    return [str(ip) for ip in sorted(usable, key=lambda ip: (not str(ip).startswith(("192.168.", "10.")), str(ip)))]


def names() -> list[str]:
    """Never a name of one word, which in a certificate authority would stand for a whole top-level domain."""
    name = socket.gethostname().lower()
    found = dict.fromkeys([name, f"{name.partition('.')[0]}.local"])
    return [one for one in found if re.fullmatch(r"[a-z0-9-]+(\.[a-z0-9-]+)+", one)]


def is_address(host: str) -> bool:
    try:
        ipaddress.ip_address(host)
    except ValueError:
        return False
    return True


def is_loopback(host: str) -> bool:
    if not is_address(host):
        return host == "localhost" or host.endswith(".localhost")
    return ipaddress.ip_address(host).is_loopback or ipaddress.ip_address(host).is_unspecified


def host_of(address: str) -> str:
    try:
        return urlsplit(address if "://" in address else f"//{address}").hostname or ""
    except ValueError:
        return ""


def url(scheme: str, host: str, port: int | str | None) -> str:
    host = f"[{host}]" if ":" in host else host
    return (
        f"{scheme}://{host}:{port}"
        if port and (scheme, int(port)) not in (("http", 80), ("https", 443))
        else f"{scheme}://{host}"
    )


def suggested_addresses(reached_at: str) -> list[str]:
    """The address in the browser, unless only this machine could open it; then the machine's own."""
    parts = urlsplit(reached_at)
    own = [url(parts.scheme, host, parts.port) for host in addresses()]
    here = [reached_at.rstrip("/")]
    return list(dict.fromkeys(own + here if is_loopback(host_of(reached_at)) else here + own))


def doubt_about(address: str, reached_at: str) -> str | None:
    """Why a label with this address might not open on a phone."""
    host = host_of(address)
    if is_loopback(host):
        return f"{host} means “this very device”, so a phone's camera cannot open a label that carries it."
    if is_address(host) and host != host_of(reached_at) and host not in addresses():
        return (
            f"{host} is not one of this computer's addresses now, "
            "so a phone's camera may not open labels that carry it."
        )
    return None
