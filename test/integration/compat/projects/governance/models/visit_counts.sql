select 1 as n {{ ', 2 as unpromised' if var('broken', false) }}
