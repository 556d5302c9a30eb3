select 1 as id, cast({{ -1 if var('broken', false) else 5 }} as decimal(8, 2)) as amount
