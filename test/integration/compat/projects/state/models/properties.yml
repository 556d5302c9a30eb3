models:
  - name: counted
    columns:
      - name: n
        data_tests:
          - relationships: { arguments: { to: ref('raw_events'), field: id }, config: { severity: warn } }
