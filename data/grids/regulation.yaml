# The EU ETS and FuelEU from 2026 to 2030, at one made-up allowance price:
# lsnd run asia-europe --grid regulation
scenarios:
  base: {}
  rules of 2026: {year: 2026, ets_usd_per_t: 90, fueleu: yes}
  rules of 2027: {year: 2027, ets_usd_per_t: 90, fueleu: yes}
  rules of 2028: {year: 2028, ets_usd_per_t: 90, fueleu: yes}
  rules of 2029: {year: 2029, ets_usd_per_t: 90, fueleu: yes}
  rules of 2030: {year: 2030, ets_usd_per_t: 90, fueleu: yes}
