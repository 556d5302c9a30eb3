select 10 as id, id as team, 'x' as "Short Name" from {{ ref('teams') }} where id = 1
