# lsnd's flows for a process work pool. docs/schedule.md has the commands.
name: lsnd

# home is LSND_HOME, or .lsnd here, as an absolute path.
build:
  - lsnd.flows.deploying.locate:
      id: here

# Relative paths in parameters start from the folder that was deployed from.
pull:
  - prefect.deployments.steps.set_working_directory:
      directory: "{{ here.folder }}"

definitions:
  pool: &pool
    name: lsnd
    job_variables:
      env:
        DO_NOT_TRACK: "1"
        PREFECT_SERVER_ANALYTICS_ENABLED: "false"
  one_at_a_time: &one_at_a_time
    limit: 1
    collision_strategy: CANCEL_NEW

deployments:
  - name: ingest
    description: Validate a case and store it. It has no schedule, as it is for when new tables arrive.
    entrypoint: lsnd.flows.ingest:ingest_flow
    work_pool: *pool
    parameters:
      case: transpacific
      home: "{{ here.home }}"

  - name: grid
    description: Solve a grid of scenarios at the case's own prices.
    entrypoint: lsnd.flows.grid:grid_flow
    work_pool: *pool
    concurrency_limit: *one_at_a_time
    schedules:
      - cron: "0 5 * * 1"
        timezone: UTC
    parameters:
      case: transpacific
      grid: paper_study
      out: null # or a folder for each run's page and workbook
      home: "{{ here.home }}"

  - name: refresh
    description: Solve at the latest fuel prices, and say whether to change the plan.
    entrypoint: lsnd.flows.refresh:refresh_flow
    work_pool: *pool
    concurrency_limit: *one_at_a_time
    schedules:
      - cron: "0 6 * * *"
        timezone: UTC
    parameters:
      case: transpacific
      grid: paper_study
      # A file or URL. Left null, it is the worker's LSND_PRICES, which keeps a token out of Prefect.
      prices: null
      threshold_pct: 2
      switching_cost_usd: 0
      against: advice # or today, to weigh the best plan against the services table
      out: null
      home: "{{ here.home }}"

  - name: verify
    description: Check every record in the warehouse, and reprice every plan.
    entrypoint: lsnd.flows.verify:verify_flow
    work_pool: *pool
    concurrency_limit: *one_at_a_time
    schedules:
      - cron: "0 7 * * 0"
        timezone: UTC
    parameters:
      home: "{{ here.home }}"
