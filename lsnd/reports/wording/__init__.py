"""The sentences that the terminal, the page and the workbook share. Templates use those named here."""

from lsnd.reports.wording.answers import REPRICED, coverage, design_name, design_services
from lsnd.reports.wording.axes import axis_name, axis_value, setting
from lsnd.reports.wording.plans import fleet, was_given
from lsnd.reports.wording.profit import line_name
from lsnd.reports.wording.text import money, sentence

__all__ = [
    "REPRICED",
    "axis_name",
    "axis_value",
    "coverage",
    "design_name",
    "design_services",
    "fleet",
    "line_name",
    "money",
    "sentence",
    "setting",
    "was_given",
]
