"""What flows and tasks run on: Prefect's servers, its task runners, and `lsnd serve`.

Importing this switches Prefect's analytics off, so it comes before Prefect does.
"""

import os

NO_ANALYTICS = {"DO_NOT_TRACK": "1", "PREFECT_SERVER_ANALYTICS_ENABLED": "false"}

for _name, _value in NO_ANALYTICS.items():
    os.environ.setdefault(_name, _value)
