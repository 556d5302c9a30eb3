{% macro record(results) %}
  {% for result in results %}
    insert into journal values ('{{ result.node.resource_type }} {{ result.node.name }} {{ result.status }}');
  {% endfor %}
  insert into journal values ('{{ schemas | sort | join(" ") }}')
{% endmacro %}

{% macro copy_table(name, into) %}
  {% set copy = api.Relation.create(target.database, into, 'draft', type='table') %}
  {% do adapter.create_schema(copy) %}
  {% do run_query('create table %s as from %s' % (copy, ref(name))) %}
  {% do adapter.rename_relation(copy, copy.incorporate(path={'identifier': name})) %}
  {% do adapter.drop_relation(load_relation(ref('priced'))) %}
  {% do adapter.truncate_relation(ref('cheap')) %}
  {% do adapter.commit() %}
{% endmacro %}
