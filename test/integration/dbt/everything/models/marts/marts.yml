groups: [{ name: finance, description: Money., owner: { name: Team, slack: money }, config: { meta: { a: 1 } } }]
models:
  - name: orders
    description: "{{ doc('amount') }}"
    deprecation_date: 2999-01-01 00:00:00+00:00
    config:
      contract: { enforced: true }
      group: finance
      access: public
      tags: [core]
      meta: { level: "{{ var('region') }}" }
      persist_docs: { relation: true, columns: true }
    constraints: [{ type: check, expression: id > 0, name: above }]
    data_tests:
      - unique: { arguments: { column_name: amount }, name: amount_is_unique, description: Named. }
    columns:
      - name: id
        data_type: int
        description: It's the key.
        constraints: [{ type: primary_key, warn_unenforced: false }]
        data_tests:
          - relationships: { arguments: { to: ref('stg_people'), field: id } }
          - relationships: { arguments: { to: "source('raw', 'sales')", field: id } }
          - relationships: { arguments: { to: ref('spine'), field: fiscal } }
      - name: amount
        data_type: int
        description: "{{ doc('amount') }}"
        config: { tags: [money], meta: { unit: cents } }
        policy: open
        data_tests:
          - extra.positive: { config: { where: 'id > {{ 0 }}', severity: error, store_failures: true, tags: [strict] } }
          - accepted_values:
              { arguments: { values: [100, 200000000000, 300000000000, 400000000000, 500000000000], quote: false } }
          - not_null: { config: { enabled: false } }
      - { name: at, quote: true, data_type: timestamp }
  - name: report
    config:
      { group: finance, access: private, docs: { show: false }, freshness: { build_after: { count: 1, period: day } } }
    columns: [{ name: id, data_tests: [unique] }, { name: amount, data_tests: [unique, not_null] }]
exposures:
  - name: board
    type: dashboard
    owner: { name: Team }
    config: { tags: [shown], meta: { a: 1 } }
    depends_on: ["ref('orders')", "source('raw', 'sales')", "metric('revenue')"]
unit_tests:
  - name: counts_cents
    model: orders
    overrides: { vars: { region: south } }
    given:
      - { input: "ref('stg_sales')", rows: [{ id: 2 }] }
      - { input: "ref('stg_people')", format: csv, fixture: someone }
    expect: { rows: [{ id: 2, amount: 200 }] }
