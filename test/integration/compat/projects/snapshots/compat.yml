# The sides exchange databases, so that each continues the history that the other wrote.
strict: true
steps:
  - run: [build]
  - run: [build, --vars, '{day: 2}']
  - swap: true
    run: [build, --vars, '{day: 3}', --full-refresh]
  - swap: true
    run: [build, --vars, '{day: 4}']
  - run: [snapshot, --vars, '{day: 4}']
