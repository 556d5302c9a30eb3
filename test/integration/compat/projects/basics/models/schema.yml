models:
  - name: totals
    columns:
      - name: customer
        data_tests: [unique, not_null]
