"""Made-up prices in the shapes that feeds have, and a server on loopback to fetch them from."""

import json
import threading
from contextlib import contextmanager, suppress
from datetime import date, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

HEADER = "date,open_sea_fuel_usd_per_t,eca_fuel_usd_per_t"
USDA_HEADER = (
    'Day,Month,Year,"VLSFO Fuel Oil, IMO 2020 Grade, 0.5%",Marine Gas Oil,'
    '"Intermdiate Fuel Oil, 180cSt","Intermdiate Fuel Oil, 380cSt"'
)


def ago(days):
    return date.today() - timedelta(days=days)


def write_prices(path, *rows):
    """Our own form, from rows of (days ago, open sea, ECA) or with a carbon price too."""
    header = HEADER + ",carbon_usd_per_t" * (len(rows[0]) == 4)
    lines = [header, *(",".join(map(str, (ago(days), *prices))) for days, *prices in rows)]
    draft = path.with_suffix(".part")
    draft.write_text("\n".join(lines) + "\n")
    return str(draft.replace(path))


def usda_records(count):
    """A day each up to today, whose VLSFO price is 500. The oldest lack that grade, and so its key."""
    return [
        {"day": f"{ago(days)}T00:00:00.000", "marine_gas_oil": "700.5", "intermdiate_fuel_oil_380cst": "400"}
        | ({"vlsfo_fuel_oil_imo_2020_grade_0_5": str(500 + days / 100)} if days < count - 5 else {})
        for days in reversed(range(count))
    ]


def socrata(records, most=1000):
    """Answers as that service does: a page at most, and in no steady order unless one is asked for."""

    def answer(request):
        rows = records if "$order" in request.query else records[::2] + records[1::2]
        start = int(request.query.get("$offset", 0))
        return 200, json.dumps(rows[start : start + min(int(request.query.get("$limit", 1000)), most)])

    return answer


@contextmanager
def serving(answer):
    """`answer(request)` gives status, body and perhaps headers. Yields the address and the requests seen."""
    seen = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.query, self.number = dict(parse_qsl(urlsplit(self.path).query)), len(seen)
            seen.append(self)
            status, body, *headers = answer(self)
            with suppress(OSError):  # The client may have given up.
                self.send_response(status)
                for header in headers:
                    self.send_header(*header)
                self.end_headers()
                for chunk in [body] if isinstance(body, str) else body:
                    self.wfile.write(chunk.encode())

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}", seen
        finally:
            server.shutdown()
