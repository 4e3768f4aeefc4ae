"""A web server that takes alarms."""

import json
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        alarm = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        if self.server.failures_left:
            self.server.failures_left -= 1
            self.send_response(500)
        else:
            self.server.alarms.append(alarm)
            self.send_response(200)
        self.end_headers()

    def log_message(self, *_):
        pass


@contextmanager
def webhook(failures=0):
    with HTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.alarms, server.failures_left = [], failures
        server.url = f"json://lab:hook-secret@127.0.0.1:{server.server_port}/alarm"
        threading.Thread(target=server.serve_forever, args=[0.02]).start()
        try:
            yield server
        finally:
            server.shutdown()
