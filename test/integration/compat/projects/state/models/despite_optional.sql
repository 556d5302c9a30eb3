-- depends_on: {{ ref('optional') }}
select 1 as id
