"""What all our flows share: a final state that tells the truth, and parameters of any size."""

import json
from collections.abc import Callable, Mapping
from functools import wraps
from typing import Any, ParamSpec, TypeVar, cast

import httpx
import pandas as pd
from prefect import Flow
from prefect.client.schemas.objects import State
from prefect.settings import get_current_settings
from prefect.states import Cancelled, Failed

from lsnd.errors import CancelledError, InputError, LsndError
from lsnd.server.artifacts import publish_findings
from lsnd.server.following import check_not_cancelled
from lsnd.server.health import ServerLostError
from lsnd.text import count

_P = ParamSpec("_P")
_R = TypeVar("_R")
_LONGEST_PARAMETER = 20_000  # characters; a server refuses a run whose parameters pass 512 kB


class _Flow(Flow[_P, _R]):
    def serialize_parameters(self, parameters: dict[str, Any]) -> dict[str, Any]:
        """What the server is told. The function gets the parameters themselves, and stores their data."""
        shown = super().serialize_parameters({name: _outline(value) for name, value in parameters.items()})
        sizes = {name: len(json.dumps(value)) for name, value in shown.items()}
        return shown | {name: f"<{n // 1000:,} kB>" for name, n in sizes.items() if n > _LONGEST_PARAMETER}


class _FailedInPart(State[Any]):
    """Failed in Prefect, while the caller still gets the flow's summary of what was stored."""

    def result(self, *_: Any, **__: Any) -> Any:
        return self.data.result  # type: ignore[union-attr]


def lsnd_flow(name: str) -> Callable[[Callable[_P, _R]], Flow[_P, _R]]:
    """As Prefect's `flow`. The run is Failed if the function returns a summary with failed scenarios."""

    def decorate(function: Callable[_P, _R]) -> Flow[_P, _R]:
        @wraps(function)
        def with_true_state(*arguments: _P.args, **options: _P.kwargs) -> _R:
            return cast(_R, final_state(lambda: function(*arguments, **options)))

        return _Flow(with_true_state, name=name, persist_result=False)

    return decorate


def final_state(work: Callable[[], object]) -> object:
    """The result if all went well, and otherwise a state. One that holds an error raises it in the caller."""
    try:
        result = work()
        check_not_cancelled()
    except CancelledError as error:
        return Cancelled(message=str(error), data=error)
    except (httpx.TransportError, ServerLostError):
        # Prefect tries several times to report the flow's end, and each would wait out its retries.
        get_current_settings().client.max_retries = 0
        raise
    except LsndError as error:
        if isinstance(error, InputError):
            publish_findings(error.problems, ())
        return Failed(message=str(error), data=error)
    if isinstance(result, dict) and result.get("failed"):
        failed = count(result["failed"], "scenario")
        message = f"{failed} failed. The rest are stored: lsnd show {result['run_id']}"
        return Failed(_FailedInPart, message=message, data=result)
    return result


def _outline(value: object) -> object:
    """Prefect would take a DataFrame apart cell by cell."""
    if isinstance(value, pd.DataFrame):
        return f"<{count(len(value), 'row')}>"
    return {key: _outline(item) for key, item in value.items()} if isinstance(value, Mapping) else value
