"""The settings of a scenario that are single numbers or words."""

from dataclasses import dataclass

from lsnd_core.model.zones import DEFAULT_YEAR


@dataclass(frozen=True)
class Parameters:
    """The rows of a case's parameters table; docs/tables.md gives their meanings."""

    open_sea_fuel_usd_per_t: float
    eca_fuel_usd_per_t: float
    carbon_usd_per_t: float = 0.0
    co2_t_per_t_fuel: float = 3.114
    open_sea_co2_t_per_t_fuel: float | None = None
    eca_co2_t_per_t_fuel: float | None = None
    open_sea_sulphur_share: float = 0.005
    eca_sulphur_share: float = 0.001
    handling_teu_per_h: float | None = None
    load_usd_per_teu: float = 0.0
    discharge_usd_per_teu: float = 0.0
    pilotage_h: float = 0.0
    buffer_h: float = 0.0
    new_eca_nm: float | None = None
    max_ships: int | None = None
    max_services: int = 1
    ets_usd_per_t: float | None = None
    fueleu: bool = False
    fueleu_surplus_usd_per_t: float = 0.0
    fueleu_penalty_years: int = 1
    usd_per_eur: float | None = None
    min_cii_rating: str | None = None
    max_co2_t: float | None = None
    call_h: float = 0.0
    rejection_usd_per_teu: float = 0.0
    max_transit_days: float | None = None
    late_usd_per_teu_day: float = 0.0
    min_connection_h: float = 0.0
    fixed_transfer_h: float | None = None
    max_calls_per_port: int = 2
    year: int = DEFAULT_YEAR
    passage_rule: str = "best"  # or "shortest"
    max_changes: int | None = None

    @property
    def open_sea_co2(self) -> float:
        """Tonnes of CO2 from a tonne of open-sea fuel."""
        own = self.open_sea_co2_t_per_t_fuel
        return self.co2_t_per_t_fuel if own is None else own

    @property
    def eca_co2(self) -> float:
        """Tonnes of CO2 from a tonne of ECA fuel."""
        own = self.eca_co2_t_per_t_fuel
        return self.co2_t_per_t_fuel if own is None else own

    @property
    def hours_per_call(self) -> float:
        """Port time before any cargo is handled, at a port without a pilotage of its own."""
        return self.call_h + 2 * self.pilotage_h

    @property
    def hours_per_lift(self) -> float:
        """Port time for loading, or for discharging, one TEU, at a port without a rate of its own."""
        return 1 / self.handling_teu_per_h if self.handling_teu_per_h else 0.0
