from tests.study.refresh.fixtures import brisk, case, feed  # noqa: F401
