# Slips and leftovers that real projects have, and that dbt reads past.
name: untidy
profile: untidy
models:
  untidy:
    elsewhere:
      +enabled: "{{ target.type == 'bigquery' | as_bool }}"
