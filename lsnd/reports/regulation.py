"""A result under each rule that its case switches on, for the terminal, page and workbook."""

from collections.abc import Iterator
from typing import NamedTuple

from lsnd.reports.measures import Row
from lsnd.reports.tables import Table
from lsnd.reports.wording.text import listed, money, number, share
from lsnd.text import count

SHARING = (
    "A lane's surcharge shares each service's bill by TEU-miles, with each leg's miles weighted by its ETS "
    "share. A service that carries nothing on a counted leg has its bill spread over all the cargo."
)
PLANNING_ONLY = "These figures are for planning, and are not a compliance report."
_NO_TABLE = Table((), ())
_POOR_RATINGS = ("D", "E")


class Topic(NamedTuple):
    name: str
    text: str
    table: Table = _NO_TABLE
    method: str = ""  # how the table was worked out


def topics(result: Row) -> dict[str, Topic]:
    """Of a result that has a plan."""
    parts = {
        "ets": (result["ets_t"] is not None, _ets),
        "fueleu": (result["fueleu_energy_mj"] is not None, _fueleu),
        "fuels": (result["fuel_use"], _fuels),
        "cii": (any(service["cii_rating"] for service in result["services"]), _cii),
        "cap": (result["max_co2_t"] is not None, _cap),
    }
    return {key: topic(result) for key, (applies, topic) in parts.items() if applies}


def surcharges(result: Row) -> list[Row]:
    """The lanes that bear most of the bill first."""
    return sorted(result["surcharges"], key=lambda lane: (-lane["ets_usd"], -lane["teu"]))


def _ets(result: Row) -> Topic:
    usd, today = -result["lines"]["ets"], result["today"]
    text = f"Under the rules of {result['year']} the plan owes {number(result['ets_t'])} allowances a week"
    text += f". At USD {number(result['ets_usd_per_t'], 2)} each they cost {money(usd)}{_each(result, usd)}."
    if today and round(today["ets_t"]) != round(result["ets_t"]):
        text += f" What sails today owes {number(today['ets_t'])}."
    rows = [
        (
            f"{lane['origin']}–{lane['destination']}",
            number(lane["teu"]),
            number(lane["ets_usd_per_teu"], 2),
            number(lane["ets_usd"]),
        )
        for lane in (surcharges(result) if usd else ())
    ]
    table = Table(["\nLane", "\nTEU", "Surcharge\nUSD/TEU", "Recovers\nUSD/week"], rows)
    return Topic("EU ETS", text, table, SHARING * bool(rows))


def _fueleu(result: Row) -> Topic:
    if not result["fueleu_energy_mj"]:
        return Topic("FuelEU", "None of the fuel that the plan burns is counted.")
    intensity, target = (number(result[f"fueleu_{key}_g_per_mj"], 2) for key in ("intensity", "target"))
    balance, usd = result["fueleu_balance_t"], result["lines"]["fueleu"]
    worth = f"is worth {money(usd)}" if usd else "the case puts no value on"
    outcome = f"costs a penalty of {money(usd)}{_each(result, -usd)}" if balance < 0 else worth
    return Topic(
        "FuelEU",
        f"The fleet's pooled intensity is {intensity} gCO2e/MJ, against a target of {target} in "
        f"{result['year']}. That leaves a {'deficit' if balance < 0 else 'surplus'} of "
        f"{number(abs(balance), 1)} t CO2e a week, which {outcome}.",
    )


def _each(result: Row, usd: float) -> str:
    return f", or USD {number(usd / result['teu'], 2)} for each TEU carried" if usd and result["teu"] else ""


def _fuels(result: Row) -> Topic:
    fuels = sorted((use for use in result["fuel_use"] if use["fuel_t"]), key=lambda use: -use["fuel_t"])
    rows = [
        (
            use["fuel"],
            ", ".join(_burners(result, use["fuel"])),
            number(use["fuel_t"], 1),
            number(use["usd_per_t"], 2),
            number(use["fuel_t"] * use["usd_per_t"]),
        )
        for use in fuels
    ]
    burnt = listed([f"{number(use['fuel_t'])} t of {use['fuel']}" for use in fuels] or ["nothing"])
    table = Table(["Fuel", "Classes", "t/week", "USD/t", "USD/week"], rows, (0, 1))
    return Topic("Fuels", f"In a week the fleet burns {burnt}.", table)


def _burners(result: Row, fuel: str) -> list[str]:
    services = result["services"]
    return sorted(
        {one["vessel_class"] for one in services if fuel in (one["open_sea_fuel"], one["eca_fuel"])}
    )


def _cii(result: Row) -> Topic:
    rated = {at: service for at, service in enumerate(result["services"]) if service["cii_rating"]}
    ratings = {at: {one["year"]: one["rating"] for one in rated[at]["cii_ratings"]} for at in rated}
    years = sorted({year for own in ratings.values() for year in own})
    rows = [
        (
            at,
            service["vessel_class"],
            *(number(service[key], 2) for key in ("cii_attained", "cii_required")),
            *(ratings[at].get(year, "") for year in years),
        )
        for at, service in rated.items()
    ]
    headers = ["\n#", "\nClass", "Attained\ng/dwt-nm", "Required\ng/dwt-nm", *(f"\n{y}" for y in years)]
    return Topic("CII", " ".join(_cii_sentences(result, ratings, years)), Table(headers, rows, (0, 1)))


def _cii_sentences(result: Row, ratings: dict[int, dict[int, str]], years: list[int]) -> Iterator[str]:
    first, last = ([own[year] for own in ratings.values()] for year in (years[0], years[-1]))
    lone = len(result["services"]) == 1
    yield f"In {years[0]} {'the service is' if lone else 'the services are'} rated {_span(first)}."
    if years[1:]:
        yield f"Sailing on unchanged, in {years[-1]} {'it' if lone else 'they'} would be rated {_span(last)}."
    if any(rating in _POOR_RATINGS for rating in last):
        yield "One E, or D three years running, calls for a corrective plan."
    if unrated := len(result["services"]) - len(ratings):
        yield f"That leaves out {count(unrated, 'service')} whose class has no dwt."


def _span(ratings: list[str]) -> str:
    return " to ".join(sorted({min(ratings), max(ratings)}))


def _cap(result: Row) -> Topic:
    cap, usd = result["max_co2_t"], result["last_tonne_usd"]
    part = f"{share(result['co2_t'] / cap)} of " if cap else ""
    text = f"The plan emits {number(result['co2_t'])} t of CO2 a week, {part}the cap of {number(cap)} t."
    if usd:
        text += f" With the design held, the last tonne avoided costs USD {number(usd, 2)}."
    elif usd is not None:
        text += " With the design held, a tonne more would earn nothing."
    return Topic("CO2 cap", text)


# The columns of `comparison` that set scenarios side by side: each one's heading, and decimals if a number.
COMPARED = {
    "ets_t": ("ETS\nt/week", 0),
    "ets_usd": ("ETS\nUSD/week", 0),
    "fueleu_usd": ("FuelEU\nUSD/week", 0),
    "charges_usd_per_teu": ("Charges\nUSD/TEU", 2),
    "fueleu_intensity_g_per_mj": ("Intensity\ng/MJ", 2),
    "worst_cii_rating": ("Worst\nCII", None),
    "last_tonne_usd": ("Last tonne\nUSD", 0),
}


def charges_table(scenarios: list[Row]) -> Table:
    """Of rows of `comparison`. It is empty if none of them is under a rule."""
    rows = [
        (row["name"], *(_cell(row[key], decimals) for key, (_, decimals) in COMPARED.items()))
        for row in scenarios
        if any(row[key] is not None for key in COMPARED)
    ]
    headers = ["\nScenario", *(heading for heading, _ in COMPARED.values())]
    spare = [COMPARED[key][0] for key in ("fueleu_intensity_g_per_mj", "ets_usd", "fueleu_usd")]
    return Table(*Table(headers, rows).columns(), spare=spare)


def _cell(value: float | None, decimals: int | None) -> str:
    return "" if value is None else str(value) if decimals is None else number(value, decimals)
