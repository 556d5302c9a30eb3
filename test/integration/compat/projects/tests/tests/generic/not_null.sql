{# Takes the place of the built-in test: a zero counts as missing too. #}
{% test not_null(model, column_name) %}
  select {{ column_name }} from {{ model }} where coalesce({{ column_name }}, 0) = 0
{% endtest %}
