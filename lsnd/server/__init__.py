"""Starting, watching and stopping a Prefect server, and `lsnd serve`."""

import lsnd.tasks  # noqa: F401 - switches analytics off before Prefect is imported
