import hashlib
import threading
import time
from collections import defaultdict
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from gsched.catalog import download, sets, transfer

CONTENT = b"2 3\n2 4 6\n3 2 4\n"


class Mirror(ThreadingHTTPServer):
    """A loopback server that stands for the public sets. An address can be given faults to show before its file."""

    def __init__(self, cache):
        super().__init__(("127.0.0.1", 0), Files)
        self.cache, self.entries, self.files = cache, [], {}
        self.faults, self.requests = defaultdict(list), defaultdict(list)
        self.meeting = None

    def publish(self, name, *faults, content=CONTENT, suffix=".txt"):
        file = f"flowshop/{name}{suffix}"
        self.entries.append(download.Download("toys", (name,), file, name, hashlib.sha256(content).hexdigest()))
        self.files[name], self.faults[name] = content, list(faults)
        forget_the_catalog()
        return self.cache / "data" / file


class Files(BaseHTTPRequestHandler):
    def do_GET(self):
        name, server = self.path[1:], self.server
        server.requests[name].append(time.monotonic())
        if server.meeting:
            server.meeting.wait(60)
        fault = server.faults[name].pop(0) if server.faults[name] else 200
        if fault == "silence":
            self.rfile.read()  # until the client gives up
            return
        status, headers = fault if isinstance(fault, tuple) else (fault if isinstance(fault, int) else 200, {})
        self.send_response(status)
        for header in (headers | {"Content-Length": len(content := server.files[name])}).items():
            self.send_header(*header)
        self.end_headers()
        self.wfile.write({"cut": content[:5], "altered": content.replace(b"6", b"7")}.get(str(fault), content))

    def log_message(self, *_):
        pass


def forget_the_catalog():
    sets.listings.cache_clear()
    sets.sets.cache_clear()


@pytest.fixture
def mirror(monkeypatch, tmp_path):
    """Adds the set `toys` to the catalog."""
    server, public = Mirror(tmp_path / "cache"), download.downloads()
    threading.Thread(target=server.serve_forever, kwargs={"poll_interval": 0.01}, daemon=True).start()
    settings = {"GSCHED_MIRROR": f"http://127.0.0.1:{server.server_port}", "GSCHED_OFFLINE": "0", "no_proxy": "*"}
    for name, value in settings.items():
        monkeypatch.setenv(name, value)
    monkeypatch.setattr(download, "cache_folder", lambda: server.cache)
    monkeypatch.setattr(sets, "downloads", lambda: public + server.entries)
    monkeypatch.setattr(transfer, "FIRST_PAUSE_SECONDS", 0.002)
    yield server
    server.shutdown()
    server.server_close()
    forget_the_catalog()
