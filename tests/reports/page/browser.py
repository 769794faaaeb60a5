"""Where to find a browser to open reports in."""

import os
import shutil

NO_BROWSER = "needs Chromium or Chrome on PATH, or LSND_CHROMIUM set to one"
UNDRAWN = ".chart:not(:has(.plot-container)), [aria-busy]"


def find_chromium():
    names = [os.environ.get("LSND_CHROMIUM"), "chromium", "chromium-browser", "google-chrome", "chrome"]
    return next(filter(None, map(shutil.which, filter(None, names))), None)
