version: 2

models:
  - name: daily_ridership
    description: >
      Riders for each station and day, from the steps between a turnstile's readings.
      A step belongs to the day on which it starts.
    columns:
      - name: service_date
        description: The day.
        data_tests: [not_null]
      - name: station_id
        description: The station.
        data_tests:
          - relationships:
              arguments: { to: ref('dim_station'), field: station_id }
      - name: station_name
        description: Its name.
      - name: entries
        description: People who came in.
      - name: exits
        description: People who left through a turnstile.
      - name: resets
        description: Steps in which a counter was reset, replaced or blank. That counter's riders are left out.
