"""What a report says, where reading it needs no browser."""

import gzip
import json
import re
from base64 import b64decode

from markupsafe import Markup


def said(path, opening):
    """The words of the first element whose tag starts so, such as "<h1" or '<section id="summary"'."""
    page = path.read_text("utf-8")
    start, tag = page.index(opening), re.match(r"<(\w+)", opening)[1]
    found = page[start : page.index(f"</{tag}>", start)]
    return Markup(re.sub(r"<script.*?</script>", "", found, flags=re.DOTALL).replace("<", " <")).striptags()


def unpacked(path, opening):
    """The first data packed after this text."""
    page = path.read_text("utf-8")
    packed = re.search('application/gzip">(.*?)<', page[page.index(opening) :])[1]
    return json.loads(gzip.decompress(b64decode(packed)))


def numbers(page, selector):
    """In a browser's page."""
    texts = page.locator(selector).all_inner_texts()
    return [float(re.sub("[,%]", "", text).replace("−", "-")) for text in texts]
