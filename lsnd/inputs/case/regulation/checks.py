"""The checks of the fuels and regulation tables, and of what other tables say of them."""

from collections.abc import Iterator

import pandas as pd

from lsnd.errors import Finding, did_you_mean
from lsnd.inputs.case.convert import records, to_case
from lsnd.inputs.case.keys import Files, Frames
from lsnd.inputs.case.parameter_values import parameter_values
from lsnd.inputs.case.regulation.fuels import PARTS, RECIPE, completed, is_blend
from lsnd.inputs.case.regulation.legal import Row, known_fuels, regulation
from lsnd.inputs.case.regulation.needs import lacks
from lsnd.inputs.case.regulation.places import scope_of
from lsnd.inputs.findings import Findings
from lsnd.inputs.tables.text import quoted
from lsnd.inputs.tables.validation import Fault, Rule
from lsnd.schemas.axes import AXES
from lsnd.schemas.case import CASE_TABLES
from lsnd.schemas.checks import refers_to
from lsnd_core.model.fuels import fuel_key, price_setting
from lsnd_core.model.regulation import SCOPES

_BURNT = ("open_sea_fuel", "eca_fuel")
_NEEDED = ("lcv_mj_per_kg", "co2_t_per_t", "sulphur_share")
_DIVISORS = ("fueleu_penalty_mj_per_t", "cii_reference_factor")

SCOPE_RULE = Rule(
    refers_to("ets", "scopes", SCOPES),
    "ets",
    lambda row: [
        (f"{quoted(row['ets'])} is not a choice", "Write eea, outside or skipped, or leave it blank")
    ],
)


def _numbered(frames: Frames, table: str) -> list[tuple[int, Row]]:
    frame = frames.get(table)
    return [] if frame is None else list(zip(frame.index.tolist(), records(frame), strict=True))


def check_fuels(frames: Frames, files: Files, findings: Findings) -> None:
    """`frames` are those without errors of their own, indexed by row."""
    findings.errors.extend(_figure_faults(_numbered(frames, "regulation"), files.get("regulation", "")))
    if "fuels" in files and "fuels" not in frames:
        return
    rows, classes = _numbered(frames, "fuels"), _numbered(frames, "vessels")
    named = [(line, column, row[column]) for line, row in classes for column in _BURNT if row[column]]
    fuels = completed((row for _, row in rows), (name for *_, name in named))
    for line, column, name in named:
        if fuel_key(name) not in fuels:
            findings.error(*_unknown(name, fuels), files["vessels"], line, column)
    used = {fuel_key(name) for *_, name in named}
    used |= {fuel_key(fuels[key].get(part, "")) for key in used & fuels.keys() for part in PARTS}
    first_lines: dict[str, int] = {}
    for line, row in rows:
        key = fuel_key(row["fuel"])
        if first_lines.setdefault(key, line) != line:
            cause = f"{row['fuel']} is a duplicate of row {first_lines[key]}"
            findings.error(cause, "Keep one of the two", files["fuels"], line, "fuel")
        for cause, remedy, column in _fuel_faults(fuels[key], fuels):
            findings.error(cause, remedy, files["fuels"], line, column)
        if classes and key not in used:
            remedy = "Name it as a class's open_sea_fuel or eca_fuel, or remove it"
            findings.warn(f"no class burns {row['fuel']}", remedy, files["fuels"], line, "fuel")


def _unknown(name: str, fuels: dict[str, dict[str, object]]) -> tuple[str, str]:
    names = [str(fuel["fuel"]) for fuel in {**known_fuels(), **fuels}.values()]
    return f"{quoted(name)} is not in the fuels table", did_you_mean(name, names)


def _fuel_faults(fuel: Row, fuels: dict[str, dict[str, object]]) -> Iterator[tuple[str, str, str]]:
    name = fuel["fuel"]
    if not fuel_key(name) or price_setting(name) in AXES:
        yield f"{quoted(name)} cannot name a fuel, as its price needs a name of its own", "Rename it", "fuel"
    elif not is_blend(fuel):
        if missing := [column for column in _NEEDED if column not in fuel]:
            known = ", ".join(row["fuel"] for row in known_fuels().values())
            cause = f"{name} has no legal figures, and lacks {', '.join(missing)}"
            yield cause, f"Fill them in, or use one of these names: {known}", missing[0]
    elif missing := [column for column in RECIPE if column not in fuel]:
        yield f"the blend {name} lacks {' and '.join(missing)}", "Fill in all three, or none", missing[0]
    else:
        for column in PARTS:
            if (part := fuels.get(fuel_key(fuel[column]))) is None:
                yield *_unknown(fuel[column], fuels), column
            elif is_blend(part):
                yield f"{fuel[column]} is a blend itself", "Name one of its parts", column


def _figure_faults(rows: list[tuple[int, Row]], file: str) -> Iterator[Finding]:
    for line, row in rows:
        figure, value, known = row["figure"], row["value"], regulation().figures
        if figure not in known:
            cause = f"{quoted(figure)} is not a legal figure"
            yield Finding(cause, did_you_mean(figure, known), file, line, "figure")
        elif fault := figure_fault(figure, value):
            yield Finding(*fault, file, line, "value")


def figure_fault(figure: str, value: float) -> Fault | None:
    if figure.endswith(("_share", "_limit", "_exponent")) and value > 1:
        return f"{figure} is {value:g}, which is above 1", "Write 0.4 for 40%"
    if (figure in _DIVISORS and not value) or (figure == "cii_reduction_share" and value == 1):
        return f"{figure} cannot be {value:g}", "Correct it"
    return None


def unmet_needs(tables: Frames, frames: Frames, files: Files) -> Iterator[Finding]:
    """`tables` are in normal form, and `frames` are the same as they were read, indexed by row."""
    is_on = tables["parameters"]["name"].isin(["ets_usd_per_t", "fueleu", "min_cii_rating"]).any()
    if not is_on and tables["vessels"][list(_BURNT)].isna().all(axis=None):
        return
    for cause, remedy, table, key, column in lacks(to_case(tables), {}):
        frame = frames.get(table, pd.DataFrame(columns=CASE_TABLES[table].names))
        lines = frame.index[frame[CASE_TABLES[table].key[0]] == key].tolist()
        yield Finding(cause, remedy, files.get(table, table), *((lines[0], column) if lines else ()))


def scopes_taken(tables: Frames) -> dict[str, list[str]]:
    """The ports whose `ets` is blank, by what they are taken for. Empty for a case that has no use for it."""
    given, ports = parameter_values(tables["parameters"]), records(tables["ports"])
    if "ets_usd_per_t" not in given and not given.get("fueleu") and not any(port["ets"] for port in ports):
        return {}
    taken = {port["port"]: scope_of(port) for port in ports if not port["ets"]}
    by_scope = {scope: [port for port in taken if taken[port] == scope] for scope in sorted(SCOPES)}
    return {scope: codes for scope, codes in by_scope.items() if codes}
