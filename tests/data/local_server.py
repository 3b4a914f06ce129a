"""A server on localhost that stands in for the source of the public data."""

import hashlib
import threading
from contextlib import contextmanager
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from lhwidgets.data.public.registry import public_sets

CONTENT = b"age,tl,sex\n1,200,F\n2,290,M\n3,340,F\n"
BEHAVIOURS = ("corrupt", "dropped", "silent", "missing", "good")


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        name = self.path.strip("/")
        self.server.requests.append(name)
        self.server.gate.wait(10)
        if name == "missing":
            self.send_error(404)
        elif name != "silent":
            self.send_response(200)
            self.send_header("Content-Length", str(len(CONTENT)))
            self.end_headers()
            self.wfile.write({"corrupt": CONTENT[::-1], "dropped": CONTENT[:9]}.get(name, CONTENT))

    def log_message(self, *_):
        pass


@contextmanager
def serving(monkeypatch, folder):
    """Replace every public set with one for each behaviour. Clear `gate` to hold the answers."""
    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    server.requests, server.gate = [], threading.Event()
    server.gate.set()
    model = replace(public_sets["Croaker2"], sha256=hashlib.sha256(CONTENT).hexdigest())
    for name in list(reversed(public_sets)):  # so that they are put back in their order
        monkeypatch.delitem(public_sets, name)
    for name in BEHAVIOURS:
        url = f"http://127.0.0.1:{server.server_port}/{name}"
        entry = replace(model, title=name.title(), file=f"{name}.csv", url=url)
        monkeypatch.setitem(public_sets, name, entry)
    monkeypatch.setenv("LHWIDGETS_DATA", str(folder))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
    try:
        yield server
    finally:
        server.gate.set()
        server.shutdown()
        server.server_close()
