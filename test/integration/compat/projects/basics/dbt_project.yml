name: basics
profile: basics
