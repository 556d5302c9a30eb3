selectors:
  - { name: short, description: A string., definition: 'tag:nightly+1' }
  - { name: keyed, definition: { tag: staged } }
  - name: full
    definition: { method: fqn, value: orders, parents: true, parents_depth: 1, children: true, exclude: [report] }
  - name: needs
    definition: { method: fqn, value: "{{ env_var('START', 'stg_people') }}", childrens_parents: true }
  - name: combined
    definition:
      union:
        - intersection: [{ method: config.materialized, value: view }, 'path:models/staging']
        - { method: fqn, value: orders, indirect_selection: cautious }
        - { method: fqn, value: report, indirect_selection: empty }
        - exclude: [{ method: test_type, value: unit }, stg_people]
  - name: careful
    definition:
      union:
        - { method: fqn, value: orders, indirect_selection: buildable }
        - { method: fqn, value: spine, indirect_selection: cautious }
  - name: pair
    definition: { union: [orders, spine] }
  - name: inherited
    definition: { union: [{ method: selector, value: combined }, codes, { exclude: [amount_is_unique] }] }
  - name: grown
    definition: { method: selector, value: keyed, children: true, children_depth: 1 }
  - name: live
    default: "{{ (target.name == 'prod') | as_bool }}"
    definition: 'resource_type:seed'
