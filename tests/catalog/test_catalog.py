import hashlib
import socket
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

import gsched
from gsched import catalog
from gsched.catalog import download
from gsched.catalog.best_known import table

CONTENT = b"2 3\n2 4 6\n3 2 4\n"


class Files(BaseHTTPRequestHandler):
    def do_GET(self):
        self.send_response(404 if "missing" in self.path else 200)
        self.send_header("Content-Length", str(len(CONTENT)))
        self.end_headers()
        self.wfile.write({"/cut": CONTENT[:5], "/altered": CONTENT.replace(b"6", b"7")}.get(self.path, CONTENT))

    def log_message(self, *_):
        pass


@pytest.fixture
def publish(monkeypatch, tmp_path):
    """Puts one instance, `toy`, into the catalog, at an address on a loopback server."""
    server = HTTPServer(("127.0.0.1", 0), Files)
    threading.Thread(target=server.serve_forever, kwargs={"poll_interval": 0.01}, daemon=True).start()
    settings = {"GSCHED_MIRROR": f"http://127.0.0.1:{server.server_port}", "GSCHED_OFFLINE": "0", "no_proxy": "*"}
    for name, value in (settings | {"GSCHED_CACHE": str(tmp_path / "cache")}).items():
        monkeypatch.setenv(name, value)

    def publish_at(address):
        entry = download.Download("toys", ["toy"], "flowshop/toy.txt", address, hashlib.sha256(CONTENT).hexdigest())
        monkeypatch.setattr(download, "downloads", lambda: [entry])
        monkeypatch.setattr(catalog, "listings", lambda: {"toy": catalog.Listing("toy", "toys", entry)})
        return tmp_path / "cache/data/flowshop/toy.txt"

    yield publish_at
    server.shutdown()
    server.server_close()


def test_a_good_file_is_fetched_once_and_mended_if_damaged(publish, cli, caplog):
    cached = publish("good")
    assert "downloading" in cli("fetch", "toys").stderr
    assert "downloading" not in cli("convert", "toy").stderr
    cached.write_bytes(b"1 1\n5\n")
    assert gsched.read("toy").times.tolist() == [[2, 4, 6], [3, 2, 4]]


@pytest.mark.parametrize(
    ("address", "words"), [("altered", "wrong SHA-256"), ("cut", "was cut"), ("missing", "Not Found")]
)
def test_a_bad_download_leaves_nothing(publish, cli, address, words):
    cached = publish(address)
    assert words in cli("fetch", "toys", status=2).stderr
    assert not cached.parent.exists()


def test_no_network(publish, cli, monkeypatch):
    publish("good")
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        monkeypatch.setenv("GSCHED_MIRROR", f"http://127.0.0.1:{unheard.getsockname()[1]}")
        assert "GSCHED_DATA" in cli("solve", "toy", status=2).stderr


def test_offline_forbids_the_download(publish, cli, monkeypatch):
    cached = publish("good")
    monkeypatch.setenv("GSCHED_OFFLINE", "1")
    assert "GSCHED_OFFLINE forbids" in cli("fetch", "toys", status=2).stderr
    assert not cached.exists()


def test_the_checksums_are_those_of_the_public_files(data):
    for entry in download.downloads():
        assert hashlib.sha256((data / entry.file).read_bytes()).hexdigest() == entry.sha256


def test_every_best_known_value_belongs_to_a_catalog_name():
    assert {name.casefold() for name, _ in table()} <= catalog.listings().keys()


def test_a_best_known_value_holds_only_for_the_instance_as_published(data):
    def known(name, **hints):
        found = catalog.load(name, catalog.Hints(**hints)).best_known
        return found and found.value

    assert [known("st70"), known("st70", return_to_depot=False, rounding="floor"), known("TA001")] == [
        20557,
        19215,
        1278,
    ]
    assert {known("st70", return_to_depot=False), known("st70", machines=2), known("ta001", problem="tasks")} == {None}
