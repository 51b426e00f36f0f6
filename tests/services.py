"""Nominatim, Overpass and the elevation tiles, played on loopback."""

import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote_plus

import osmium


class Services(ThreadingHTTPServer):
    """`replies` holds a body, a status, or None to never answer, by path, such as "search"."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.replies, self.asked, self.closing = {}, [], threading.Event()
        url = f"http://127.0.0.1:{self.server_port}"
        self.environment = {"WELLWORN_NOMINATIM_URL": url, "WELLWORN_OVERPASS_URL": url}
        self.environment["WELLWORN_ELEVATION_URL"] = url
        self.environment |= {"no_proxy": "127.0.0.1", "NO_PROXY": "127.0.0.1"}
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def __exit__(self, *details):
        self.closing.set()
        self.shutdown()
        super().__exit__(*details)


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        sent = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
        self.server.asked.append((unquote_plus(self.path + sent), self.headers["User-Agent"]))
        reply = self.server.replies.get(self.path.split("?")[0].strip("/"), 404)
        if reply is None:
            self.server.closing.wait()
            return
        self.send_response(reply if isinstance(reply, int) else 200)
        self.end_headers()
        self.wfile.write(b"" if isinstance(reply, int) else reply)

    do_POST = do_GET

    def log_message(self, *_):
        pass


def overpass_reply(path):
    """An OSM file as Overpass would send it."""
    elements = []
    for item in osmium.FileProcessor(path):
        element = {"id": item.id, "tags": dict(item.tags)}
        if item.is_node():
            element |= {"type": "node", "lon": item.lon, "lat": item.lat}
        elif item.is_way():
            element |= {"type": "way", "nodes": [node.ref for node in item.nodes]}
        else:
            kinds = {"n": "node", "w": "way"}
            members = [{"type": kinds[m.type], "ref": m.ref, "role": m.role} for m in item.members]
            element |= {"type": "relation", "members": members}
        elements.append(element)
    return json.dumps({"elements": elements}).encode()
