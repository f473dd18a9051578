import json
import threading
from email.parser import BytesParser
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self._answer(self.server.answers.get("GET") or (200, _READ))

    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"]))
        form = BytesParser().parsebytes(f"Content-Type: {self.headers['Content-Type']}\n\n".encode() + body)
        parts = {part.get_param("name", header="content-disposition"): part for part in form.get_payload()}
        name = parts["file"].get_filename()
        refusal = self.server.answers.get(name)
        if not refusal:
            fields = {key: part.get_payload(decode=True) for key, part in parts.items()}
            self.server.received.append(fields | {"name": name})
        self._answer(refusal or (202, {"id": len(self.server.received), "repeated": False}))

    def _answer(self, answer):
        status, content, *headers = answer
        self.server.paths.append(self.path)
        self.send_response(status)
        for header in headers:
            self.send_header(*header)
        self.end_headers()
        self.wfile.write(content if isinstance(content, bytes) else json.dumps(content).encode())

    def log_message(self, *arguments):
        pass


_READ = {"status": "done", "error": None, "tests": [], "series": [1], "held_back": [{"message": "Why."}]}


@pytest.fixture
def stand_in():
    """Takes uploads as the API does. `answers` overrules it, for "GET" or for a file's name."""
    with HTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.url = f"http://127.0.0.1:{server.server_port}"
        server.received, server.paths, server.answers = [], [], {}
        thread = threading.Thread(target=server.serve_forever, args=[0.01])
        thread.start()
        yield server
        server.shutdown()
        thread.join()
