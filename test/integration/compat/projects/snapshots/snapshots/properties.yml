snapshots:
  - name: by_time
    description: Each account's plans.
    config: { persist_docs: { relation: true } }
    columns:
      - { name: dbt_scd_id, data_tests: [unique] }
  - name: by_date
    relation: ref('inlined')
    config: { strategy: timestamp, updated_at: changed_on, hard_deletes: invalidate, schema: dated }
  - name: time_with_deletions
    relation: ref('accounts')
    config: { unique_key: [id, region], strategy: timestamp, updated_at: changed_at, hard_deletes: new_record }
  - name: every_column
    relation: ref('accounts')
    config: { strategy: check, check_cols: all }
  - name: checked_with_time
    relation: ref('accounts')
    config: { strategy: check, check_cols: [plan, seats], updated_at: changed_at, hard_deletes: invalidate }
  - name: renamed
    relation: ref('accounts')
    config:
      strategy: check
      check_cols: [plan]
      hard_deletes: new_record
      dbt_valid_to_current: timestamp '9999-12-31'
      snapshot_meta_column_names:
        dbt_valid_from: since
        dbt_valid_to: until
        dbt_scd_id: version_id
        dbt_updated_at: noticed
        dbt_is_deleted: gone
