"""Templates to HTML, and HTML to a file. Jinja escapes every value, so users' names stay text."""

import gzip
import json
import os
import re
from base64 import b64encode
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from lsnd.errors import Finding, InputError
from lsnd.reports import measures
from lsnd.reports.page.map.route_map import land_path
from lsnd.reports.timetable import timetable
from lsnd.reports.wording import axes, plans
from lsnd.reports.wording.answers import REPRICED
from lsnd.reports.wording.plans import service_or_network
from lsnd.reports.wording.text import money, number, sentence, share
from lsnd.study.scenarios.expand import label
from lsnd.text import count

_FOLDER = Path(__file__).parent


def render(template: str, **values: Any) -> str:
    return _environment().get_template(template).render(values)


def destination(out: str | os.PathLike[str] | None, default_name: str) -> Path:
    """Where a page goes. Raises InputError rather than replace anything but a page."""
    path = Path(out or default_name).expanduser()
    try:
        path = path / default_name if path.is_dir() else path
        if path.exists() and path.suffix.lower() not in (".html", ".htm"):
            raise InputError(Finding("this file exists and is not a page", "Name an .html file", str(path)))
    except OSError as error:
        raise _unwritable(path, error) from None
    return path.absolute()


def write(page: str, path: Path) -> Path:
    """Whole or not at all."""
    draft = path.with_name(f".lsnd-report-{os.getpid()}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_text(page, encoding="utf-8")
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise _unwritable(path, error) from None
    return path


def _unwritable(path: Path, error: OSError) -> InputError:
    return InputError(
        Finding(f"the report cannot be written ({error.strerror})", "Put it elsewhere", str(path))
    )


def _typeset(value: float | None, decimals: int = 0, sign: str = "") -> str:
    return number(value, decimals, sign).replace("-", "−")


def packed(value: Any) -> str:
    """As JSON, gzipped and in base 64, for `unpack` in static/dom.js."""
    text = json.dumps(value, separators=(",", ":"), allow_nan=False)
    return b64encode(gzip.compress(text.encode(), compresslevel=6, mtime=0)).decode()


def _sections(body: str) -> list[tuple[str, Markup]]:
    """The id and heading of each. The body is escaped already, so no user's text can pass for a tag."""
    found = re.findall(r'<section id="([\w-]+)"[^>]*>\s*<h2>(.*?)</h2>', body, re.DOTALL)
    return [(name, Markup(heading)) for name, heading in found]


def _static(name: str) -> Markup:
    """Our own style or script, to go into the page as it is."""
    return Markup((_FOLDER / "static" / name).read_text("utf-8"))


@cache
def packed_plotly() -> str:
    return packed(get_plotlyjs())


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(_FOLDER / "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    environment.filters |= {"number": _typeset, "count": count, "label": label}
    environment.filters |= {"sentence": sentence, "share": share, "service_or_network": service_or_network}
    environment.filters |= {"packed": packed, "sections": _sections}
    environment.globals |= {"static": _static, "land_path": land_path, "timetable": timetable}
    environment.globals |= {"measures": measures, "axes": axes, "plans": plans}
    environment.globals |= {"money": money, "REPRICED": REPRICED, "packed_plotly": packed_plotly}
    return environment
