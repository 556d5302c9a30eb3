name: shop
profile: shop
packages-install-path: vendor
on-run-start: ["select 1 /* {{ ref('people') }} */"]
on-run-end: ['select 2', 'select {{ cents(3) }}']
vars: { region: north }
models:
  shop:
    staging:
      +tags: [staged]
      +meta: { owner: data }
      +materialized: "{{ env_var('KIND', 'view') }}"
      +post-hook: 'select 3'
      +docs: { node_color: red }
    marts:
      schema: "{{ 'marts' if target.name == 'dev' else 'live' }}"
      +tags: mart
  extra:
    +tags: [vendored]
seeds:
  +quote_columns: true
  shop: { people: { +column_types: { id: bigint } } }
data_tests:
  shop: { +tags: [checked], marts: { +severity: "{{ 'warn' }}" } }
sources:
  shop: { +event_time: at }
unit_tests: { +tags: [unit] }
metrics: { shop: { +meta: { tier: 1 } } }
exposures: { shop: { +enabled: true } }
