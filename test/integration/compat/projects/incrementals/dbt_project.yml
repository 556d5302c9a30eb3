name: incrementals
profile: incrementals
vars: { day: 1 }
models:
  incrementals:
    +materialized: incremental
