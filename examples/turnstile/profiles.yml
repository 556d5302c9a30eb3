turnstile:
  target: local
  outputs:
    local:
      type: duckdb
      # The sample has a file of its own, so that its made-up rows never mix with real ones.
      path: "{{ env_var('TURNSTILE_DB', '') or ('turnstile' if env_var('TURNSTILE_LAKE', '') else 'sample') ~ '.duckdb' }}"
      threads: 4
