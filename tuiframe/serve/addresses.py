"""The addresses by which others reach a server."""

import socket
from ipaddress import IPv4Address, IPv6Address, ip_address

import psutil

_VIRTUAL_INTERFACES = ("docker", "br-", "veth", "virbr", "vmnet", "vbox", "vEthernet")


def as_address(host: str) -> IPv4Address | IPv6Address | None:
    """The address that a host is, or None if it is a name."""
    try:
        return ip_address(host)
    except ValueError:
        return None


def is_loopback(host: str) -> bool:
    """Whether only this machine can reach an address or a name."""
    if address := as_address(host):
        return address.is_loopback
    return host.lower().rstrip(".").rpartition(".")[2] == "localhost"


def reachable(host: str) -> str:
    """What to tell viewers of a server that listens on `host`, which may stand for all."""
    if (wildcard := as_address(host)) is None or not wildcard.is_unspecified:
        return host
    states = psutil.net_if_stats()
    found = [
        (interface.startswith(_VIRTUAL_INTERFACES), str(address))
        for interface, entries in psutil.net_if_addrs().items()
        if interface in states and states[interface].isup
        for entry in entries
        if (address := as_address(entry.address)) and address.version == wildcard.version
        if not (address.is_loopback or address.is_link_local)
    ]
    return min(found, key=lambda each: each[0])[1] if found else socket.gethostname()


def authority(host: str, port: int) -> str:
    """A host and a port, as a URL has them."""
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
