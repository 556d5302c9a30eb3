version: 2

# Each query of these views reads the whole lake, so their keys are tested in the tables built from them.
models:
  - name: stg_station
    description: Each station that the lake names.
  - name: stg_booth
    description: Each booth that the lake names.
  - name: stg_turnstile
    description: Each reading once, typed and keyed. A row that lacks its turnstile, station or time is left out.
