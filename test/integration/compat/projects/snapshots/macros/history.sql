{# A clock that both sides share, so that their times and ids can be compared. #}
{% macro duckdb__snapshot_get_time() %}timestamp '2024-02-0{{ var('day') }} 12:00:00'{% endmacro %}

{% macro snapshot_growing_strategy(node, old, new, model_config, exists) %}
  {% set strategy = snapshot_check_strategy(node, old, new, model_config, exists) %}
  {% do strategy.update(row_changed=new ~ '.seats > ' ~ old ~ '.seats') %}
  {{ return(strategy) }}
{% endmacro %}
