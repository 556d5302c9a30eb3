{% macro label() %}'real'{% endmacro %}

{% test at_least(model, column_name, least=0) %}
  {{ config(severity='warn') }}
  select * from {{ model }} where {{ column_name }} < {{ least }}
{% endtest %}
