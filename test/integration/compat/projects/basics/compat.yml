strict: true
unstable: [main.ledger.loaded_at]
steps:
  - run: [build]
  - files: day2
    swap: true
    run: [build, --vars, '{day: 2}']
