groups:
  - { name: finance, owner: { name: Finance } }

exposures:
  - name: staffing
    type: dashboard
    owner: { name: Finance }
    depends_on: [ref('members'), ref('visit_counts')]

models:
  - name: teams
    description: "{{ doc('team') }}"
    config: { materialized: table, access: public, contract: { enforced: true } }
    columns:
      - { name: id, data_type: int, constraints: [{ type: primary_key }] }
      - name: name
        description: "{{ doc('team') }}"
        data_type: string
        constraints: [{ type: not_null }, { type: unique }]
  - name: members
    config: { materialized: table, contract: { enforced: true } }
    constraints:
      - { type: primary_key, columns: [id, team] }
      - { type: foreign_key, columns: [team], to: ref('teams'), to_columns: [id] }
    columns:
      - { name: id, data_type: integer }
      - { name: team, data_type: integer, constraints: [{ type: custom, expression: default 1 }] }
      - { name: Short Name, quote: true, data_type: varchar(8), description: For badges. }
  - name: budgets
    config: { materialized: table, contract: { enforced: true } }
    constraints: [{ type: check, name: positive, expression: amount > 0 }]
    columns:
      - { name: id, data_type: integer }
      - { name: amount, data_type: 'decimal(8, 2)' }
  - name: visits
    config: { materialized: incremental, on_schema_change: append_new_columns, contract: { enforced: true } }
    columns:
      - { name: n, data_type: integer, description: How many., constraints: [{ type: check, expression: n > 0 }] }
      - { name: id, data_type: integer }
  - name: visit_counts
    description: A view.
    config: { contract: { enforced: true } }
    columns: [{ name: n, data_type: integer, description: One. }]
  - name: pay
    latest_version: 2
    config: { group: finance, access: private, latest_version_pointer: { enabled: true } }
    columns:
      - { name: id, description: The payment., data_tests: [unique] }
      - { name: amount }
    versions:
      - v: 1
        deprecation_date: 2020-01-01
        description: In cents.
        columns: [{ include: all, exclude: [amount] }, { name: cents, data_tests: [not_null] }]
      - v: 2
      - v: 2.5
        defined_in: pay_next
        config: { alias: pay_preview }
        columns: [{ include: [id] }]
  - name: payroll
    group: finance
