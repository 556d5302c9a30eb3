macros:
  - { name: removed, description: "{{ doc('removed') }}" }

snapshots:
  - name: history
    relation: ref('events')
    config: { unique_key: id || changed, strategy: timestamp, updated_at: changed }

unit_tests:
  - name: reads_the_seed
    model: events
    overrides: { macros: { is_incremental: false } }
    given: [{ input: ref('quoted') }]
    expect: { rows: [{ id: 1 }, { id: 2 }] }

sources:
  - name: stage
    tables:
      - name: files
        external: { location: '@stage/files', file_format: (type = csv) }

models:
  - { name: never, description: "{{ doc('removed') }}" }
  - name: removed
    columns: [{ name: id, tests: [unique] }]
  - name: events
    config:
      alias: >
        happenings
    columns:
      - name: id
        tests: ['not_null,', { unique: { stray: 1 } }, not_installed.check]
