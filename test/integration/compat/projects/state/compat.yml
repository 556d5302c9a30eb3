strict: true
steps:
  - run: [build]
  - keep: state
    files: change
    run: [build, --target, ci, --select, 'state:modified+', --defer, --state, state]
  - run: [retry, --vars, '{divisor: 2}']
  - run: [run, --target, ci, --models, report, --defer, --favor-state, --state, state]
  - run: [build, --target, dry, --empty, --vars, '{divisor: 2}']
  - run: [run, --select, events+1, --sample, "{start: '2024-01-02', end: '2024-01-03'}", --vars, '{divisor: 1}']
