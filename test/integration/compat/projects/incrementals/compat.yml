strict: true
steps:
  - run: [build, --event-time-start, '2024-01-01', --event-time-end, '2024-01-03']
  - run: [run, --vars, '{day: 2}', --event-time-start, '2024-01-02', --event-time-end, '2024-01-04']
  - swap: true
    run: [run, --vars, '{day: 3, broken: "20240103"}', --event-time-start, '2024-01-02', --event-time-end, '2024-01-05']
  - run: [retry, --vars, '{day: 3}']
  - run: [run, --vars, '{day: 3}', --full-refresh, --exclude, 'batches']
