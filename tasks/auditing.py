"""The steps of an audit."""

from prefect import task
from prefect.cache_policies import NO_CACHE

from lsnd.study.audit.verify import verify

verify_warehouse = task(name="verify", cache_policy=NO_CACHE, persist_result=False)(verify)
