seeds:
  - name: people
    description: People.
    config: { post_hook: 'select {{ hundred() }}' }
    columns: [{ name: id, data_tests: [unique, not_null] }]
