version: 2

models:
  - name: dim_station
    description: One row for each station name. Stations that share a name count as one.
    columns:
      - name: station_id
        description: A hash of the name.
        data_tests: [unique, not_null]
      - name: station_name
        description: As the files spell it.
        data_tests: [not_null]

  - name: dim_booth
    description: One row for each booth, which is a group of turnstiles.
    columns:
      - name: booth_id
        description: A hash of the remote unit and the booth's name.
        data_tests: [unique, not_null]
      - name: remote
        description: The remote unit that the booth reports to.
      - name: booth_name
        description: Its control area.
      - name: station_id
        description: The station in which the booth was first seen.
        data_tests:
          - not_null
          - relationships:
              arguments: { to: ref('dim_station'), field: station_id }

  - name: fact_turnstile
    description: One row for each reading of a turnstile's counters.
    columns:
      - name: log_id
        description: A hash of the turnstile and the time.
        data_tests: [unique, not_null]
      - name: station_id
        description: The station.
        data_tests:
          - not_null
          - relationships:
              arguments: { to: ref('dim_station'), field: station_id }
      - name: booth_id
        description: The booth.
        data_tests:
          - not_null
          - relationships:
              arguments: { to: ref('dim_booth'), field: booth_id }
      - name: scp
        description: The turnstile's address within its booth.
      - name: line_name
        description: One character for each line that stops there.
      - name: division
        description: The system that the station belongs to.
        data_tests:
          - accepted_values:
              arguments:
                values: [BMT, IND, IRT, PTH, RIT, SRT]
              config:
                severity: warn
      - name: created_dt
        description: When the counters were read, in local time.
        data_tests: [not_null]
      - name: entries
        description: The running count of entries. It is not additive; see daily_ridership.
      - name: exits
        description: The running count of exits.
