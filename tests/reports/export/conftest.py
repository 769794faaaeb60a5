from tests.study.audit.conftest import _two_runs, stocked

__all__ = ["_two_runs", "stocked"]
