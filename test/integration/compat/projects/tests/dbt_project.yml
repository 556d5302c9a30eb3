name: checks
profile: checks
vars: { rate: 2 }
