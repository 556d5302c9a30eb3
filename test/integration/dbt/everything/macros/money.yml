macros:
  - name: cents
    description: In cents.
    config: { meta: { a: 1 }, docs: { show: false } }
    arguments: [{ name: amount, type: string, description: "{{ doc('amount') }}" }]
