snapshots:
  - name: people_by_time
    relation: ref('people')
    config:
      {
        unique_key: id,
        strategy: timestamp,
        updated_at: '"at"',
        hard_deletes: invalidate,
        snapshot_meta_column_names: { dbt_valid_to: until },
      }
    columns: [{ name: id, data_tests: [not_null] }]
