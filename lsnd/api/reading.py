"""Read the warehouse."""

import pandas as pd

from lsnd.home import Home
from lsnd.study.results.run import Run
from lsnd.warehouse.ask import ask
from lsnd.warehouse.store import Warehouse


def show(run: str = "latest", *, home: Home = None) -> Run:
    """A stored run, by its id or the start of it, by its label, or `latest`."""
    return Run(Warehouse(home), run)


def sql(query: str, *, home: Home = None) -> pd.DataFrame:
    """The answer to one SELECT or PIVOT statement. Nothing can be changed, and no other file read."""
    return ask(Warehouse(home), query, lambda answer: answer.df())
