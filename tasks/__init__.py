"""Prefect tasks."""

import lsnd.server  # noqa: F401 - switches analytics off before Prefect is imported
