version: 2

sources:
  - name: lake
    description: Weekly files of New York subway turnstile readings.
    tables:
      - name: ext_turnstile
        description: >
          Each turnstile's counters, read about every four hours. The columns are matched by position,
          because the header's spelling differs from week to week.
        external:
          location: "{{ env_var('TURNSTILE_LAKE', '') or 'sample' }}/*.csv.gz"
          options:
            format: csv
            compression: GZIP
            skip_leading_rows: 1
        columns:
          - { name: row_index, data_type: int64, description: The row's position in its file. }
          - { name: control_area, data_type: string, description: The booth's name. }
          - { name: unit, data_type: string, description: The remote unit that the booth reports to. }
          - { name: scp, data_type: string, description: The turnstile's address within its booth. }
          - { name: station, data_type: string, description: The station's name. }
          - { name: line_names, data_type: string, description: One character for each line that stops there. }
          - { name: division, data_type: string, description: The system that the station belongs to. }
          - { name: reading_date, data_type: string, description: MM/DD/YYYY. }
          - { name: reading_time, data_type: string, description: 'HH:MM:SS, local time.' }
          - { name: reading_type, data_type: string, description: 'REGULAR, or RECOVR AUD for one recovered later.' }
          - { name: entries, data_type: int64, description: The running count of entries. }
          - { name: exits, data_type: int64, description: The running count of exits. }
