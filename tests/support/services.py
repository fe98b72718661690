"""A real Redis and a real nginx, on loopback, for the length of a test."""

import socket
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit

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


def running_nginx(folder, replicas, prefix):
    """The proxy of compose.yaml in front of two servers. Outside `prefix` it finds nothing."""
    port, site = free_port(), NGINX_SITE.read_text()
    for shipped, local in {
        "dashboard-1:8050": urlsplit(replicas[0].url).netloc,
        "dashboard-2:8050": urlsplit(replicas[1].url).netloc,
        "listen 8080": f"listen 127.0.0.1:{port}",
        "/dev/stdout": str(folder / "access.log"),
        "location / {": f"location / {{ return 404; }} location {prefix} {{",
    }.items():
        assert shipped in site
        site = site.replace(shipped, local)
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    temporary = "".join(f"{kind}_temp_path {folder / kind};\n" for kind in kinds)
    (folder / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {folder / 'nginx.pid'};\n"
        f"events {{}}\nhttp {{\naccess_log off;\n{temporary}{site}}}\n"
    )
    command = [require_program("nginx"), "-e", "stderr", "-p", folder, "-c", folder / "nginx.conf"]
    return _listening(command, port, folder, f"http://127.0.0.1:{port}{prefix}")
