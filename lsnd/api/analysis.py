"""Answers from a grid's results."""

from lsnd.api.history import as_run
from lsnd.home import Home
from lsnd.study.analysis.answers import Analysis
from lsnd.study.results.run import Run


def analyse(run: str | Run = "latest", *, home: Home = None) -> Analysis:
    """Sensitivity, design changes, the robust design and profit against CO2, as DataFrames.

    The first call for a run works them out and stores them, which also fills the SQL views.
    """
    return Analysis(as_run(run, home))
