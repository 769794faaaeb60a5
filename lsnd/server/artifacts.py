"""What a flow run leaves to be read in Prefect's UI."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from typing import Any

from prefect.artifacts import create_table_artifact

from lsnd.errors import Finding
from lsnd.text import count

MOST_ROWS = 1000  # The UI loads a table whole.
_MARKUP = re.compile(r"[\\`*\[\]<>&~#@]|(?<![^\W_])_|_(?![^\W_])|:(?=//)|(?<=www)\.")  # not the _ in eca_nm


def artifact_key(what: str, case_name: str = "") -> str:
    """Prefect keeps every version under its key, which may hold only a-z, 0-9 and dashes."""
    return "-".join(["lsnd", what, *re.findall("[a-z0-9]+", case_name.lower()[:60])])


def publish_table(rows: Iterable[Mapping[str, Any]], key: str, description: str) -> None:
    create_table_artifact(
        [{name: _as_text(cell) for name, cell in row.items()} for row in rows], key, description
    )


def _as_text(cell: object) -> object:
    """The UI reads each cell as Markdown, and names from users' files must stay text."""
    return _MARKUP.sub(r"\\\g<0>", cell) if isinstance(cell, str) else cell


def publish_findings(
    errors: Iterable[Finding], warnings: Iterable[Finding | str], case_name: str = ""
) -> None:
    errors = list(errors)
    warnings = [Finding(one, "") if isinstance(one, str) else one for one in warnings]
    rows = [
        {"severity": severity, "file": None, "row": None, "column": None} | asdict(finding)
        for severity, findings in (("error", errors), ("warning", warnings))
        for finding in findings
    ]
    description = f"Findings: {count(len(errors), 'error')} and {count(len(warnings), 'warning')}."
    publish_table(rows[:MOST_ROWS], artifact_key("findings", case_name), description)
