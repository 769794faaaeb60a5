"""What a user's program can see of lsnd, as words by place.

A parameter is written POSITION:NAME=DEFAULT, without the parts that it lacks.
"""

import inspect
import json
import lzma
import pkgutil
from collections import Counter, defaultdict
from pathlib import Path
from unittest import mock

import click
import pandas as pd
from ruamel.yaml import YAML

import lsnd
from lsnd.cli import app
from tests.commands import invoke

FIXTURES = Path(__file__).with_name("fixtures")
ANY_DEFAULT = "..."  # stands for a default that is not a plain value, such as a path

_RUN_MEMBERS = "comparison services legs cargo unserved lines result results run_id info warnings"
PRICES = "date,open_sea_fuel_usd_per_t,eca_fuel_usd_per_t\n2026-01-05,430,630\n2026-01-12,610,820\n"
_REFRESH = "refresh transpacific --prices prices.csv --budget 300 --workers 1 --as-of 2026-01-12"
_COMMAND_LINES = {
    "runs": "runs",
    "show": "show solved",
    "show --scenario": "show network --scenario base",
    "analyse": "analyse grid",
    "diff": "diff evaluated solved",
    "diff of two cases": "diff evaluated network",
    "replay": "replay evaluated",
    "verify": "verify --head 0000000000000000",
    "annotate": "annotate solved --note seen",
    "report": "report solved --out page.html",
    "export": "export solved --out results.csv",
    "sql": "sql FROM/**/format",
    "init": "init case --from feeder",
    "check": "check case",
    "an error": "check nowhere",
    "import": "import linerlib {fixtures}/linerlib Toy --out toy",
    "solve": "solve transpacific --budget 300",
    "evaluate": "evaluate case case/services.csv",
    "suggest": "suggest case --top 1",
    "ingest": "ingest case",
    "run --dry-run": "run transpacific --budget 300 --dry-run",
    "run": "run transpacific --budget 300 --workers 1",
    "refresh --since": f"{_REFRESH} --since 2026-01-05",
    "first refresh": _REFRESH.replace("01-12", "01-05"),
    "refresh": _REFRESH,
    "serve": "serve transpacific --prices prices.csv",
    "reproduce": "reproduce",
}
_EXIT_CODES = {"verify": 1, "an error": 2}


def unpack(fixture, home):
    home.mkdir(exist_ok=True)
    (home / "warehouse.duckdb").write_bytes(lzma.decompress((FIXTURES / f"{fixture}.duckdb.xz").read_bytes()))
    return home


def commands():
    found = {}
    for name, command in {"lsnd": app, **app.commands}.items():
        arguments = [one for one in command.params if isinstance(one, click.Argument)]
        found[name] = [
            f"{at}:{one.human_readable_name}{_click_default(one)}" for at, one in enumerate(arguments, 1)
        ]
        for option in (one for one in command.params if isinstance(one, click.Option)):
            found[name] += [flag + "*" * option.multiple + _click_default(option) for flag in option.opts]
    return found


def functions():
    """The public functions and methods, and the flows and steps that prefect.yaml names."""
    public = {name: getattr(lsnd, name) for name in lsnd.__all__}
    found = {f"lsnd.{name}": value for name, value in public.items() if inspect.isfunction(value)}
    found |= {"Run.result": lsnd.Run.result, "Run.results": lsnd.Run.results}
    deployed = YAML(typ="safe").load(Path(lsnd.__file__).parents[1] / "prefect.yaml")
    for step in (name for steps in deployed["build"] for name in steps):
        found[step] = pkgutil.resolve_name(step)
    for deployment in deployed["deployments"]:
        flow = pkgutil.resolve_name(deployment["entrypoint"])
        found[f"{flow.name}/{deployment['name']} at {deployment['entrypoint']}"] = flow.fn
    return {name: list(_parameters(function)) for name, function in found.items()}


def columns():
    """Of the tables and views of the warehouse in LSND_HOME."""
    query = "SELECT table_name, column_name FROM duckdb_columns() WHERE NOT internal ORDER BY 1, column_index"
    return lsnd.sql(query).groupby("table_name")["column_name"].agg(list).to_dict()


def members():
    """Of what the functions return, and the columns of their DataFrames. LSND_HOME holds format-1."""
    run, answers, error = lsnd.show("network"), lsnd.analyse("grid"), _input_error()
    audits = {"diff": lsnd.diff("evaluated", "solved"), "replay": lsnd.replay("evaluated")}
    audits |= {"verify": lsnd.verify(), "analyse": answers}
    reports = []
    lsnd.solve("feeder", budget=300, workers=1, progress=reports.append)
    documented = {
        "lsnd": (lsnd, lsnd.__all__),
        "Run": (run, _RUN_MEMBERS.split()),
        "check": (lsnd.check("feeder"), ["name", "tables", "warnings"]),
        "export": (lsnd.export(run, "plan.csv"), ["run_id", "files", "command"]),
        "InputError": (error, ["problems"]),
        "InputError.problems": (error.problems[0], ["file", "row", "column", "cause", "remedy"]),
        **{name: (audit, [*audit.as_dict(), "as_dict"]) for name, audit in audits.items()},
    }
    found = {"runs": list(lsnd.runs()), "Run.info": list(run.info)}
    found["progress"] = [f"{at}:{name}" for at, name in enumerate(reports[0]._fields, 1)]
    for place, (value, names) in documented.items():
        found[place] = [name for name in names if hasattr(value, name)]
        held = {f"{place}.{name}": getattr(value, name) for name in found[place]}
        found |= {name: list(frame) for name, frame in held.items() if isinstance(frame, pd.DataFrame)}
    return found


def json_keys():
    """Of every command, at every depth. LSND_HOME holds format-1, and the working directory is empty."""
    Path("prices.csv").write_text(PRICES)
    found = defaultdict(dict)
    with mock.patch("lsnd.api.serving.serve", return_value=Counter()):  # It would run until Ctrl-C.
        for place, line in _COMMAND_LINES.items():
            arguments = [word.format(fixtures=FIXTURES) for word in line.split()]
            printed = invoke(*arguments, "--json", expect=_EXIT_CODES.get(place, 0)).stdout
            _collect_keys(json.loads(printed), place, found)
    return {place: list(keys) for place, keys in found.items() if keys}


def _collect_keys(value, place, found):
    if isinstance(value, list):
        for item in value:
            _collect_keys(item, place, found)
    elif isinstance(value, dict):
        found[place] |= dict.fromkeys(value)
        for key, item in value.items():
            _collect_keys(item, f"{place}.{key}", found)


def _input_error():
    try:
        lsnd.check("nowhere")
    except lsnd.LsndError as error:
        return error


def _parameters(function):
    for at, one in enumerate(inspect.signature(function).parameters.values(), 1):
        if one.kind in (one.VAR_POSITIONAL, one.VAR_KEYWORD):
            yield f"*{one.name}={ANY_DEFAULT}"
        else:
            position = "" if one.kind is one.KEYWORD_ONLY else f"{at}:"
            yield position + one.name + ("" if one.default is one.empty else _default(one.default))


def _click_default(parameter):
    return "" if parameter.required else _default(parameter.to_info_dict()["default"])


def _default(value):
    return f"={value if isinstance(value, str | int | float | None) else ANY_DEFAULT}".replace(" ", "_")
