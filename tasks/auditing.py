"""The steps of an audit."""

from lsnd.study.audit.verify import verify
from lsnd.tasks.steps import step

verify_warehouse = step("verify")(verify)
