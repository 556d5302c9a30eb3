strict: true
steps:
  - run: [build]
  - run: [build, --vars, '{round: 2}']
  - run: [run-operation, copy_table, --args, '{name: logged, into: copies}']
