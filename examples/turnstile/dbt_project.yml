name: turnstile
profile: turnstile

vars:
  # A counter that moves faster than this between two readings was reset or replaced.
  max_riders_per_minute: 60
  # Riders between readings that are further apart than this cannot be given a day.
  max_hours_between_readings: 24

models:
  turnstile:
    staging:
      +materialized: view
    core:
      +materialized: incremental
    marts:
      +materialized: table
