strict: true
env: { REGION: north }
steps:
  - run: [build]
  - run: [test, --store-failures, --vars, '{rate: 3}']
  - run: [source, freshness]
