"""A suggested change as a planner would say it."""

from lsnd.reports.measures import Row
from lsnd.reports.wording.plans import fleet, service_or_network
from lsnd.reports.wording.text import number
from lsnd.text import count
from lsnd_core.suggest.changes import Kind


def change_in_words(row: Row) -> str:
    """Such as "Call at DEHAM after NLRTM on service 1, with the same 12 ships"."""
    service, port, rotation = f"service {row['service']}", row["port"], row["rotation"]
    match row["kind"]:
        case Kind.ADD_SHIP:
            return f"Add a ship to {service}, making {row['ships']}"
        case Kind.REMOVE_SHIP:
            return f"Take a ship off {service}, leaving {row['ships']}"
        case Kind.CHANGE_CLASS:
            return f"Sail {service} {_ships(row)}"
        case Kind.ADD_CALL:
            again = " again" * (rotation.count(port) > 1)
            calls = f"Call at {port}{again} {_place(row['between'], rotation)}"
        case Kind.DROP_CALL:
            which = f" {_place(row['was_between'], rotation)}" * (port in rotation)
            calls = f"Drop the call at {port}{which}"
        case _:
            which = f" from {_place(row['was_between'], rotation)}" * (rotation.count(port) > 1)
            calls = f"Move the call at {port}{which} to {_place(row['between'], rotation)}"
    return f"{calls} on {service}, {_ships(row)}"


def _place(between: list[str], rotation: list[str]) -> str:
    """By the call before it, unless the service calls there more than once."""
    before, after = between
    return f"after {before}" if rotation.count(before) == 1 else f"between {before} and {after}"


def _ships(row: Row) -> str:
    ships, was = row["ships"], row["today_ships"]
    if row["vessel_class"] != row["today_vessel_class"]:
        return f"with {fleet(ships, row['vessel_class'])} in place of {fleet(was, row['today_vessel_class'])}"
    if ships == was:
        return "with the same ship" if ships == 1 else f"with the same {ships} ships"
    return f"with {count(ships, 'ship')} in place of {was}"


def about_today(found: Row, left_open: str) -> list[str]:
    """What the gains are measured from. `left_open` says what lsnd chose for today's services."""
    today, retimed = found["today"], found["retimed"]
    what = service_or_network(len(today["services"]))
    sentences = [
        f"Today's {what} earns {number(today['profit_usd'])} USD a week, "
        f"carries {number(today['teu'])} TEU and emits {number(today['co2_t'])} t of CO2.",
    ]
    if found["shortfall"]:
        sentences.append(f"That is with its commitments set aside, as {found['shortfall']}.")
    sentences.append(left_open)
    if retimed:
        gain, co2 = (number(retimed[key] - today[key], sign="+") for key in ("profit_usd", "co2_t"))
        sentences.append(
            f"Better speeds and timetables alone, with the same calls and ships, give {gain} USD "
            f"and {co2} t of CO2 a week. The figures below are on top of that."
        )
    elif found["shortfall"]:
        sentences.append("Only changes that keep every commitment are listed, whether or not they gain.")
    return list(filter(None, sentences))


def nothing_to_suggest(found: Row) -> str:
    if not found["changes_estimated"]:
        return "No change is allowed: the services are locked, or the scenario fixes their calls."
    if found["shortfall"] and not found["retimed"]:
        return "No single change was found that keeps every commitment. lsnd solve may make several."
    return f"None of {count(found['changes_estimated'], 'single change')} was found to earn more."
