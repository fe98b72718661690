"""A real Redis and a real nginx, with a mock name server, on loopback, for the length of a test."""

import re
import socket
import socketserver
import struct
import threading
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from tests.support.programs import require_program
from tests.support.server import free_port, running_process, wait_until

NGINX_SITE = Path(__file__).resolve().parents[2] / "deploy" / "nginx.conf"


class Running(NamedTuple):
    url: str
    port: int
    process: object


@contextmanager
def _listening(command, port, folder, url):
    log_file = folder / f"{port}.log"
    with running_process(command, log_file, cwd=folder) as process:

        def accepts():
            assert process.poll() is None, log_file.read_text()
            with socket.socket() as probe:
                return probe.connect_ex(("127.0.0.1", port)) == 0

        wait_until(accepts, command[0])
        yield Running(url, port, process)


def running_redis(folder, port=None):
    port = port or free_port()
    command = [require_program("redis-server"), "--bind", "127.0.0.1", "--port", str(port)]
    return _listening([*command, "--save", ""], port, folder, f"redis://127.0.0.1:{port}/0")


@contextmanager
def serving(server):
    """Runs one of `socketserver`'s servers in a thread."""
    with server:
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()


def _name_server(addresses):
    """Answers for the one-word names in `addresses`, as that stands at the time."""

    class Answer(socketserver.BaseRequestHandler):
        def handle(self):
            query, connection = self.request
            address = addresses.get(query[13 : 13 + query[12]].decode())
            flags, record = 0x8183, b""  # No such name.
            if address:
                # As Docker does, it says that the answer holds for ten minutes.
                fields = struct.pack(">HHHIH", 0xC00C, 1, 1, 600, 4)
                flags, record = 0x8180, fields + socket.inet_aton(address)
            header = query[:2] + struct.pack(">5H", flags, 1, bool(record), 0, 0)
            connection.sendto(header + query[12:] + record, self.client_address)

    return serving(socketserver.UDPServer(("127.0.0.1", 0), Answer))


@contextmanager
def running_nginx(folder, ports, prefix="/", addresses=None, changes=None):
    """The proxy of compose.yaml in front of two servers. Outside `prefix` it finds nothing.

    `addresses` gives each replica's loopback address by name, and `changes` edits the shipped file.
    """
    addresses = addresses or dict.fromkeys(("dashboard-1", "dashboard-2"), "127.0.0.1")
    with _name_server(addresses) as names:
        own = set()
        while len(own) < 3:
            own.add(free_port())
        port, *relays = own
        local = {
            "dashboard-1:8050": f"dashboard-1:{ports[0]}",
            "dashboard-2:8050": f"dashboard-2:{ports[1]}",
            "listen 8080": f"listen 127.0.0.1:{port}",
            "8081": str(relays[0]),
            "8082": str(relays[1]),
            "resolver 127.0.0.11": f"resolver 127.0.0.1:{names.server_address[1]}",
            "/dev/stdout": str(folder / "access.log"),
            **(changes or {}),
        }
        if prefix != "/":
            local["location / {"] = f"location / {{ return 404; }} location {prefix} {{"
        site = NGINX_SITE.read_text()
        assert all(shipped in site for shipped in local)
        site = re.sub("|".join(map(re.escape, local)), lambda found: local[found[0]], site)
        with _listening(
            _nginx_command(folder, site), port, folder, f"http://127.0.0.1:{port}{prefix}"
        ) as proxy:
            yield proxy


def _nginx_command(folder, site):
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    temporary = "".join(f"{kind}_temp_path {folder / kind};\n" for kind in kinds)
    (folder / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {folder / 'nginx.pid'};\n"
        f"events {{}}\nhttp {{\naccess_log off;\n{temporary}{site}}}\n"
    )
    return [require_program("nginx"), "-e", "stderr", "-p", folder, "-c", folder / "nginx.conf"]
