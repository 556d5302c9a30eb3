name: history
profile: history
vars: { day: 1 }
snapshots:
  history:
    +unique_key: id
