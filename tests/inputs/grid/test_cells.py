"""Axes that name cells: against edited copies of the case, and as people type them."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from lsnd.errors import InputError
from lsnd.inputs.case.convert import records, to_case
from lsnd.inputs.case.read import read_case
from lsnd.inputs.case.regulation.fuels import completed
from lsnd.inputs.grid.cells import axis_in
from lsnd.inputs.grid.read import read_grid
from lsnd.schemas.axes import AXES, cell_columns
from lsnd.schemas.case import CASE_TABLES
from lsnd.study.scenarios.doubts import _same, doubts
from lsnd.study.scenarios.expand import effective, expand
from lsnd_core import solvers
from lsnd_core.model.scenario import apply
from tests.inputs.helpers import CLEAN, write

TABLES = {
    "ports": "port,eca_nm,draft_m,call_fee_usd,pilotage_h\n"
    "CN-SHA,58,15,900,\nKR.PUS,0,,,4\nUSSEA,334,16,50,\n",
    "vessels": "vessel_class,capacity_teu,main_fuel_t_per_day,aux_fuel_t_per_day,design_speed_kn,"
    "min_speed_kn,"
    "max_speed_kn,charter_usd_per_day,call_fee_usd,available,owned,draft_m,suez_fee_usd,open_sea_fuel\n"
    "Small 4.2,4253,139,6,18,11,25,9000,3001,,,11,,B30\nBig,20119,168,10,19,9,22.5,42575,0,12,4,14,9000,\n",
    "distances": "origin,destination,passage,value,canals,baltic_nm\nCN-SHA,KR.PUS,,494,,\n"
    "CN-SHA,USSEA,north,5105,,300\nCN-SHA,USSEA,canal,5600,suez,200\nKR.PUS,USSEA,north,4626,,310\n",
    "eca_distances": "origin,destination,passage,value\nCN-SHA,USSEA,north,400\nKR.PUS,USSEA,north,350\n",
    "demand": "origin,destination,lot,value,trade,min_teu,max_transit_days\nCN-SHA,USSEA,dry,1860,East,100,\n"
    "CN-SHA,USSEA,reefer,200,East,,20\nKR.PUS,USSEA,reefer,929,east,,\nUSSEA,CN-SHA,dry,997,West,,\n",
    "rates": "origin,destination,lot,value\nCN-SHA,USSEA,dry,1350\nCN-SHA,USSEA,reefer,3000\n"
    "KR.PUS,USSEA,reefer,2900\nUSSEA,CN-SHA,dry,700\n",
    "parameters": CLEAN["parameters"] + "pilotage_h,2\nrejection_usd_per_teu,40\nusd_per_eur,1.25\n",
    "services": "service,rotation,vessel_class,ships,speed_open_kn\nTP 1,CN-SHA KR.PUS USSEA,Big,6,18\n",
    "fuels": "fuel,usd_per_t,base_fuel,blend_fuel,blend_share\n"
    "VLSFO,500,,,\nBiodiesel,900,,,\nB30,,VLSFO,Biodiesel,0.3\n",
}
PAIR = "origin == 'CN-SHA' and destination == 'USSEA'"
LEG = "origin != 'KR.PUS' and destination != 'KR.PUS'"
# Each table's rows as an axis names them, from the widest to the narrowest, and as pandas does.
ROWS = {
    "ports": {"*": "port == port", "kr.pus": "port == 'KR.PUS'", "CN-SHA": "port == 'CN-SHA'"},
    "vessels": {"*": "capacity_teu > 0", "small4.2": "vessel_class != 'Big'", "Big": "vessel_class == 'Big'"},
    "distances": {"*": "value >= 0", "USSEA-CN-SHA": LEG, "CN-SHA-USSEA.canal": "passage == 'canal'"},
    "eca_distances": {"north": "passage == 'north'", "USSEA-CN-SHA.north": LEG},
    "demand": {"*": "lot == lot", "EAST": "destination == 'USSEA'", "CN-SHA-*": "origin == 'CN-SHA'"},
    "rates": {
        "*": "lot == lot",
        "reefer": "lot == 'reefer'",
        "CN-SHA-USSEA.reefer": f"{PAIR} and lot == 'reefer'",
    },
    "services": {"tp 1": "service == service"},
    "fuels": {"*": "fuel == fuel", "biodiesel": "fuel == 'Biodiesel'"},
}
BLANKS = {"pilotage_h": 2, "rejection_usd_per_teu": 40, "quoted_lcv_mj_per_kg": 40.5} | dict.fromkeys(
    ("load_usd_per_teu", "discharge_usd_per_teu", "late_usd_per_teu_day"), 0
)
COLUMNS = [(table, column) for table in ROWS for column in cell_columns(CASE_TABLES[table])]


@pytest.fixture(scope="module")
def tables(tmp_path_factory):
    return read_case(write(tmp_path_factory.mktemp("cells"), **TABLES)).tables


@pytest.fixture(scope="module")
def case(tables):
    return to_case(tables)


def scenarios(case, grid=None, fixed=None, vary=None):
    return {s.name: s.settings for s in expand(read_grid(grid, fixed or {}, vary or {}, case), case)}


def read(case, given):
    return read_grid(None, given, {}, case, rates={"EUR": 1.25}).base


def by_hand(tables, edits):
    """Values from the widest rows to the narrowest, and then factors."""

    copy = {name: frame.copy() for name, frame in tables.items()}
    known = pd.DataFrame(completed(records(copy["fuels"])).values())
    copy["fuels"] = known.reindex(columns=copy["fuels"].columns)

    def order(edit):
        table, column, row, is_factor, _ = edit
        return is_factor, column.name, list(ROWS[table]).index(row)

    for table, column, row, is_factor, number in sorted(edits, key=order):
        frame, name = copy[table], column.name
        rows, cells = frame.eval(ROWS[table][row], engine="python"), frame[name].astype(float)
        if name == "blend_share":
            rows &= frame["base_fuel"].notna()
        blank = frame["charter_usd_per_day"] if name == "owned_usd_per_day" else BLANKS.get(name, np.nan)
        frame[name] = cells.mask(rows, cells.fillna(blank) * number if is_factor else number)
    for table, column, *_ in edits:
        if column.kind == "integer":
            copy[table][column.name] = np.floor(copy[table][column.name].astype(float) + 0.5).astype("Int64")
    return to_case(copy)


def held(problem):
    """With classes by name, as a scenario does not sort them again."""
    names = [vessel.name for vessel in problem.vessels]
    today = tuple(design._replace(vessel=names[design.vessel]) for design in problem.today)
    fuels = repr(sorted(problem.fuels.items()))
    return vars(problem) | {
        "vessels": dict(zip(names, problem.vessels, strict=True)),
        "today": today,
        "fuels": fuels,
    }


def assert_like_a_copy(case, tables, edits):
    names = [f"{table}.{row}.{column.name}{'_factor' * factor}" for table, column, row, factor, _ in edits]

    scenario = {axis_in(case, name): edit[-1] for name, edit in zip(names, edits, strict=True)}
    mine, copy = held(apply(case, scenario)), held(apply(by_hand(tables, edits), {}))
    assert [name for name in copy if not _same(mine[name], copy[name])] == []
    assert _same(held(apply(case, effective(case, dict(reversed(scenario.items()))))), mine)


def test_every_column_is_an_axis(case, tables):
    for is_factor in (False, True):
        assert_like_a_copy(case, tables, [(t, c, list(ROWS[t])[-1], is_factor, 2.0) for t, c in COLUMNS])


@st.composite
def edits(draw):
    columns = draw(st.lists(st.sampled_from(COLUMNS), min_size=1, max_size=3, unique=True))
    found = []
    for table, column in columns:
        places = st.tuples(st.sampled_from(list(ROWS[table])), st.booleans())
        for row, is_factor in draw(st.lists(places, min_size=1, max_size=3, unique=True)):
            numbers = [0.5, 2.0, 4.0] if is_factor else [1.0, 12.0, 494.0, 5105.0, 30000.0]
            found.append((table, column, row, is_factor, draw(st.sampled_from(numbers))))
    return found


@settings(max_examples=40, deadline=None, derandomize=True, suppress_health_check=list(HealthCheck))
@given(edits())
def test_a_scenario_is_an_edited_copy_in_whatever_order_it_is_written(case, tables, edits):
    assert_like_a_copy(case, tables, edits)


def test_a_leg_s_passages_are_ranked_again(case, tables):
    value = CASE_TABLES["distances"].columns[2]
    assert_like_a_copy(case, tables, [("distances", value, "CN-SHA-USSEA.canal", False, 4000.0)])
    assert apply(case, {"distances.canal.value": 4000}).passages_between(2, 0)[0].name == "canal"


@pytest.mark.parametrize(
    ("typed", "value", "axis", "meant"),
    [
        ("Vessels.small4.2.Charter USD per day", "€800", "vessels.Small 4.2.charter_usd_per_day", 1000),
        ("demand.cn-sha-ussea.REEFER.teu_factor", "-25%", "demand.CN-SHA-USSEA.reefer.value_factor", 0.75),
        ("demand.*-*.min_teu", "10 FEU", "demand.*.min_teu", 20),
        ("distances.USSEA-KR.PUS.nm", 1, "distances.KR.PUS-USSEA.value", 1),
        ("vessels.Big.available", "none", "vessels.Big.available", None),
        ("vessels.Big.idle_usd_per_day", "-500", "vessels.Big.idle_usd_per_day", -500),
        ("parameters.max_changes.value", "none", "max_changes", None),
        ("parameters.Pilotage h.value_factor", 2, "parameters.pilotage_h.value_factor", 2),
        ("fuels.biodiesel.price", 7, "biodiesel_usd_per_t", 7),
    ],
)
def test_an_axis_has_one_spelling(case, typed, value, axis, meant):
    assert read(case, {typed: value}) == {axis: meant}
    assert AXES[axis].name == axis


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"port.USSEA.draft_m": 1}, "Did you mean ports?"),
        ({"ports.USSAE.draft_m": 1}, "Did you mean USSEA?"),
        ({"ports.USSEA.call_fee_factor": 1}, "Did you mean call_fee_usd_factor?"),
        ({"ports.USSEA.latitude": 1}, "cannot change the 'latitude' of ports"),
        ({"ports.draft_m": 1}, "needs a row and a column"),
        ({"demand.Wets.value": 1}, "Did you mean West?"),
        ({"demand.USSEA-KR.PUS.value": 1}, "no demand from USSEA to KR.PUS. Did you mean KR.PUS-USSEA?"),
        ({"demand.USSEA.value": 1}, "Write USSEA-* for all from it"),
        ({"rates.CN-SHA-USSE.value": 1}, "Did you mean USSEA?"),
        ({"parameters.usd_per_eur.value": 1}, "exchange rate"),
        ({"ports.USSEA.pilotage_h": -1}, "-1 is out of range. Make it at least 0"),
        ({"vessels.Big.capacity_teu_factor": 0}, "Make it above 0"),
        ({"vessels.Big.capacity_teu": "none"}, "'none' is not a number"),
        ({"vessels.Big.available": 2.5}, "not a whole number"),
        ({"vessels.Big.available": 3}, "for Big, owned, 4, is above available, 3"),
        ({"vessels.*.max_speed_kn_factor": 0.8}, "for Big, the design speed, 19 kn, is outside"),
        ({"fuels.B30.blend_share_factor": 4}, "makes it 1.2, which is out of range"),
        ({"services.*.ships_factor": 0}, "makes it 0, which is out of range"),
        ({"regulation.one_end_share.value_factor": 3}, "one_end_share is 1.5, which is above 1"),
        ({"demand.reefer.value": 1, "demand.CN-SHA-*.value": 2}, "give the same cell two values"),
        ({"ports.ussea.draft": 9, "ports.USSEA.draft_m": 9}, "given twice"),
        ({"closed_ports": "USSEA+KR.PUS"}, "fewer than 2 ports"),
    ],
)
def test_what_is_refused(case, given, words):
    with pytest.raises(InputError) as caught:
        scenarios(case, fixed=given)
    assert words in str(caught.value)


def test_a_table_of_scenarios_has_such_columns(case, tmp_path):
    (tmp_path / "list.csv").write_text(
        "name;demand.*-CN-SHA.value_factor;demand.CN-SHA-*.value_factor;vessels.big.available;"
        "ports.USSEA.call_fee_usd (EUR)\nup;+20%;0,5;none;\nports.USSEA.draft_m;;;5;8\n"
    )
    listed = read_grid(tmp_path / "list.csv", {}, {}, case, rates={"EUR": 1.25}).scenarios
    up = {"demand.*-CN-SHA.value_factor": 1.2, "demand.CN-SHA-*.value_factor": 0.5}
    assert listed == [
        ("up", up | {"vessels.Big.available": None}),
        ("ports.USSEA.draft_m", {"vessels.Big.available": 5, "ports.USSEA.call_fee_usd": 10}),
    ]
    with pytest.raises(InputError, match="Did you mean available"):
        scenarios(case, pd.DataFrame({"name": ["a"], "vessels.Big.availabel": ["none"]}))


def test_the_case_s_own_value_is_no_change_unless_it_undoes_a_wider_one(case):
    own = {"vessels.Big.available": 12, "demand.East.value_factor": 1, "ports.CN-SHA.pilotage_h": None}
    assert effective(case, own) == {}
    both = {"vessels.*.available": 5, "vessels.Big.available": 12}
    assert [vessel.available for vessel in apply(case, effective(case, both)).vessels] == [5, 12]


def test_factors_multiply_what_other_settings_give(case):
    problem = apply(
        case,
        {"pilotage_h": 3, "parameters.pilotage_h.value_factor": 2, "ports.USSEA.pilotage_h_factor": 1.5}
        | {"biodiesel_usd_per_t": 1000, "fuels.*.usd_per_t_factor": 2, "fuel_factor": 0.25},
    )
    assert problem.hours_per_call.tolist() == [12, 8, 18]
    assert problem.fuels["b30"].usd_per_t == pytest.approx(0.7 * 250 + 0.3 * 500)
    assert apply(case, {"regulation.ets_phase_in_share.value_factor": 0.5}).law.ets_phase_in_share == 0.5


def test_a_factor_on_blank_cells_gets_a_warning(case):
    (doubt,) = doubts(case, [{"ports.KR.PUS.call_fee_usd_factor": factor} for factor in (1, 1.3)])
    assert "changes nothing" in doubt.cause
    assert "set ports.KR.PUS.call_fee_usd instead" in doubt.remedy
    assert not list(doubts(case, [{"ports.USSEA.call_fee_usd_factor": factor} for factor in (1, 1.3)]))


def test_the_paper_s_model_keeps_the_fast_path_and_few_problems_are_built(clean, monkeypatch):
    built = []
    monkeypatch.setattr(solvers, "apply", lambda *given: built.append(1) or apply(*given))
    grid = [
        {
            "demand.CNSHA-*.value_factor": 2 + step / 100,
            "vessels.Big.available": step,
            "ports.USSEA.call_fee_usd": step // 50,
        }
        for step in range(1, 201)
    ]
    assert solvers.solvers_for(to_case(clean), grid) == [solvers.FAST_PATH] * 49 + [solvers.GENERAL] * 151
    assert len(built) == 2
