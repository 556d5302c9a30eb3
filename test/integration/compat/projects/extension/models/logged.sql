{{ config(
  materialized='tally', unique_key='id', persist_docs={'relation': true},
  pre_hook=[before_begin("insert into journal values ('before')"), "insert into journal values ('in {{ this.name }}')"],
  post_hook={'sql': "insert into journal select 'after ' || count(*) from {{ this }}", 'transaction': false},
) }}
select unnest([1, {{ var('round', 1) }} + 1]) as id {{ ", 'new' as mark" if var('round', 1) > 1 }}
