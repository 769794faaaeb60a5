from tests.study.audit.conftest import _two_runs, stocked  # noqa: F401
