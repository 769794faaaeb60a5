import json

from lsnd.reports.terminal.comparison import print_comparison
from lsnd.reports.wording.design_labels import DesignLabels
from lsnd.study.plans.designs import passages
from tests.reports.networks import priced
from tests.reports.terminal.screen import printed, rows


def test_a_grid_of_networks_fits_and_letters_each(network_grid):
    text = printed(print_comparison, network_grid)
    low, base = (row for row in rows(text) if row[0].startswith("demand_factor="))
    assert (low[0], base[0]) == ("demand_factor=0.3", "demand_factor=1")
    assert {"B", "3/5"} <= set(low) and {"A", "3/5"} <= set(base)
    assert ["B", "3 services; against A, 2 kept and 1 changed"] in rows(text)


def test_a_network_without_eca_miles_has_no_speed_in_them(tmp_path):
    run = priced(tmp_path, vary={"eca_ports": ["none", "DEHAM+DKAAR+NLRTM+SEGOT"]})
    assert run.comparison["speed_eca_kn"].isna().tolist() == [True, False]
    assert printed(print_comparison, run).count("–/") == 1


def test_a_letter_ignores_the_order_of_services_and_where_each_starts(network_run):
    letters, services = DesignLabels(network_run), network_run.result()["services"][::-1]
    row = {
        "services": 3,
        "rotation": " | ".join(" ".join([*one["rotation"][1:], one["rotation"][0]]) for one in services),
        "vessel_class": " | ".join(one["vessel_class"] for one in services),
        "service_ships": "9 | 9 | 9",
        "passages": json.dumps([[*names[1:], names[0]] for names in map(passages, services)]),
    }
    assert letters.of_row(row) == "A"
    assert letters.of_row(row | {"vessel_class": "Coaster 700 | Coaster 700 | Coaster 700"}) == "B"


def test_a_narrow_screen_is_told_which_columns_it_lacks(network_grid):
    narrow, wide = (printed(print_comparison, network_grid, width=width) for width in (80, 120))
    assert "A wider window also shows: Changes; On time; Demand carried; Gain over today." in narrow
    assert "wider" not in wide and "carried" in wide and "77%" in wide
