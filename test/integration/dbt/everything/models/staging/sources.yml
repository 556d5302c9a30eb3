sources:
  - name: raw
    schema: '{{ target.schema }}'
    loader: hand
    description: Raw data.
    quoting: { identifier: true }
    config:
      meta: { a: 1 }
      tags: [landed]
      loaded_at_field: '"at"'
      freshness: { warn_after: { count: 1, period: day }, filter: 'id > 0' }
    tables:
      - name: sales
        identifier: people
        description: "{{ doc('amount') }}"
        config:
          {
            meta: { b: 2 },
            tags: [big, "{{ var('region') }}"],
            freshness: { error_after: { count: 9000, period: day } },
          }
        columns: [{ name: id, data_tests: [unique] }]
      - name: unused
        config: { freshness: null }
        external: { partitions: [{ name: day, data_type: date }], terrace: false }
      - { name: gone, config: { enabled: false } }
  - name: plain
    database: shop
    tables: [{ name: t }]
