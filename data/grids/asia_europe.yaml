# A planner's questions of the case asia-europe: lsnd run asia-europe --grid asia_europe
scenarios:
  base: {}
  Red Sea closed: {closed_canals: suez}
  toll -50%: {canal_fee_factor: 0.5}
  toll +50%: {canal_fee_factor: 1.5}
  toll doubled: {canal_fee_factor: 2}
  toll five times: {canal_fee_factor: 5}
  fuel +50%: {fuel_factor: 1.5}
  demand -25%: {demand_factor: 0.75}
  rates -30%: {freight_factor: 0.7}
  promises 10% shorter: {transit_factor: 0.9}
  zones of 2029: {year: 2029}
  westbound rates -30%: {rates.westbound.value_factor: 0.7}
  Hamburg closed: {closed_ports: DEHAM}
