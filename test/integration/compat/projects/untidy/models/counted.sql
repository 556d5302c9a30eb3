{% call statement('made', auto_begin=false) %}create or replace temp table three as from range(3){% endcall %}
select {{ load_result('made').response.rows_affected if execute }} as written,
  {{ run_query('select 1; select 2')[0][0] if execute }} as last
