models:
  - name: orders
    data_tests:
      - unique:
          name: orders_have_one_status
          arguments: { column_name: id || status }
    columns:
      - name: id
        data_tests:
          - unique:
              config: { fail_calc: 'coalesce(sum(n_records), 0)', store_failures: true, error_if: '> 2' }
      - name: customer
        data_tests:
          - relationships:
              arguments: { to: ref('raw_customers'), field: id }
              config: { schema: kept, alias: orphans, store_failures: true }
      - name: status
        tests:
          - accepted_values: { values: [open, closed], where: amount > 0 }
          - accepted_values:
              arguments: { values: [a_value_long_enough, to_make_the_name, longer_than_a_table_may_be] }
              config: { limit: 3, store_failures: false }
      - name: amount
        data_tests:
          - not_null
          - at_least: { arguments: { least: "{{ var('rate') * 5 }}" } }
          - test_name: at_least
            config: { severity: error, store_failures_as: ephemeral }

sources:
  - name: landed
    schema: main
    config:
      loaded_at_field: loaded_at
      freshness: { warn_after: { count: 1, period: day } }
    tables:
      - { name: old, identifier: raw_orders }
      - name: too_old
        identifier: raw_orders
        config: { freshness: { error_after: { count: 12, period: hour } } }
      - name: empty
        identifier: raw_orders
        freshness: { error_after: { count: 999999, period: day }, filter: id > 9 }
      - { name: unchecked, identifier: raw_orders, config: { freshness: null } }
      - name: fresh
        identifier: raw_customers
        config: { loaded_at_query: 'select max(now() - interval 5 minute) from {{ this }}' }
