unit_tests:
  - name: sums_by_customer
    model: totals
    overrides:
      vars: { rate: 10 }
      env_vars: { REGION: south }
      macros: { label: "'fake'" }
    given:
      - { input: ref('raw_orders'), format: csv, fixture: two_orders }
      - { input: ref('named'), format: sql, rows: "select 1 as id, 'Bo''s' as name" }
    expect:
      rows:
        - { name: null, total: 20, region: south, label: fake, since: null, ids: [2] }
        - { name: Bo's, total: 15, region: south, label: fake, since: 2024-05-06, ids: [1] }
  - name: nothing_from_nothing
    model: totals
    given:
      - { input: ref('raw_orders'), rows: [] }
      - { input: ref('named'), format: sql, rows: "select 1 as id, '' as name" }
    expect: { rows: [] }
  - name: first_run
    model: latest
    overrides: { macros: { is_incremental: false } }
    given: [{ input: ref('raw_orders'), rows: [{ ID: 1 }, { id: 1 }] }]
    expect: { format: csv, rows: "id\n1\n1\n" }
  - name: later_run
    model: latest
    overrides: { macros: { is_incremental: true } }
    given:
      - { input: ref('raw_orders'), rows: [{ id: 1 }, { id: 2 }] }
      - { input: this, format: sql, rows: select 1 as id }
    expect: { format: sql, rows: select 2 as id }
  - name: keeps_the_id
    model: wrong
    given: [{ input: ref('raw_customers'), rows: [{ id: 1 }] }]
    expect: { rows: [{ id: 1 }] }
  - name: counts_repeats
    model: after_wrong
    given: [{ input: ref('wrong'), format: sql, rows: 'select unnest([1, 1]) as id' }]
    expect: { rows: [{ id: 1 }] }
