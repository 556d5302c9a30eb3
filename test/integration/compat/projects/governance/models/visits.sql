select 1 as id, {{ "'many'" if var('broken', false) else 3 }} as n
