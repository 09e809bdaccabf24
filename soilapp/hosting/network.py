"""This machine's names and addresses, read from its interfaces. Nothing is sent anywhere to learn them."""

import ipaddress
import re
import socket
from urllib.parse import urlsplit

import ifaddr

_HOME_AND_OFFICE = ("192.168.", "10.")
_DOTTED_NAME = re.compile(r"[a-z0-9-]+(\.[a-z0-9-]+)+")  # `lab-pc.local`, but not `lab-pc`
_USUAL_PORTS = {"http": 80, "https": 443}


def addresses() -> list[str]:
    """IPv4 addresses that another device could reach, home and office ranges first."""
    usable = set()
    for adapter in ifaddr.get_adapters():
        for interface in adapter.ips:
            if not isinstance(interface.ip, str):  # ifaddr gives an IPv6 address as a tuple
                continue
            address = ipaddress.ip_address(interface.ip)
            if not address.is_loopback and not address.is_link_local:
                usable.add(str(address))
    usual = {address for address in usable if address.startswith(_HOME_AND_OFFICE)}
    return sorted(usual) + sorted(usable - usual)


def names() -> list[str]:
    """This machine's names, but none of one word: in a certificate authority that stands for a top-level domain."""
    host_name = socket.gethostname().lower()
    first_word = host_name.partition(".")[0]
    candidates = dict.fromkeys([host_name, f"{first_word}.local"])
    return [name for name in candidates if _DOTTED_NAME.fullmatch(name)]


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
    """The `lab.local` of `https://lab.local:8001/` or of `lab.local:8001`. It is empty if there is none."""
    try:
        return urlsplit(address if "://" in address else f"//{address}").hostname or ""
    except ValueError:
        return ""


def url(scheme: str, host: str, port: int | str | None) -> str:
    if ":" in host:  # an IPv6 address
        host = f"[{host}]"
    if not port or int(port) == _USUAL_PORTS.get(scheme):
        return f"{scheme}://{host}"
    return f"{scheme}://{host}:{port}"


def suggested_addresses(reached_at: str) -> list[str]:
    """The address in the browser, unless only this machine could open it; then the machine's own."""
    parts = urlsplit(reached_at)
    own = [url(parts.scheme, host, parts.port) for host in addresses()]
    in_browser = reached_at.rstrip("/")
    best_first = [*own, in_browser] if is_loopback(host_of(reached_at)) else [in_browser, *own]
    return list(dict.fromkeys(best_first))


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
