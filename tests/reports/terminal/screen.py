"""What a report prints on a screen of 80 columns."""

import io
import re

from rich.console import Console


def printed(printer, *arguments, width=80):
    out = Console(file=io.StringIO(), width=width, markup=False, highlight=False)
    printer(out, *arguments)
    return out.file.getvalue()


def rows(text):
    return [re.split(r"\s{2,}", line.strip()) for line in text.splitlines()]
