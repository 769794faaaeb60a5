"""What one more TEU, slot or ship is worth to a plan."""

from lsnd_core.worth.cargo import MarginalValues, contract_costs_usd, marginal_values
from lsnd_core.worth.ships import one_more_ship_usd

__all__ = ["MarginalValues", "contract_costs_usd", "marginal_values", "one_more_ship_usd"]
