strict: true
steps:
  - run: [build]
  - run: [build, --vars, '{broken: true}']
  - run: [build, --full-refresh]
  - run: [compile]
