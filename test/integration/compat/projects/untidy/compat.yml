strict: true
steps:
  - run: [build]
  - run: [build, --vars, '{day: 2}']
