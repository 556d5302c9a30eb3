{# Hooks, and whether they run inside the transaction in which their node is built. #}

{% macro before_begin(sql) -%}
  {{ tojson(dict(sql=sql, transaction=false)) }}
{%- endmacro %}

{% macro after_commit(sql) -%}
  {{ dbt.before_begin(sql) }}
{%- endmacro %}

{% macro in_transaction(sql) -%}
  {{ dbt.make_hook_config(sql, true) }}
{%- endmacro %}

{% macro make_hook_config(sql, inside_transaction) -%}
  {{ tojson(dict(sql=sql, transaction=inside_transaction)) }}
{%- endmacro %}

{% macro run_hooks(hooks, inside_transaction=true) %}
  {% for hook in hooks if hook.transaction == inside_transaction %}
    {% set text = render(hook.sql) | trim %}
    {% do adapter.execute(text, auto_begin=inside_transaction) if text %}
  {% endfor %}
{% endmacro %}
