select *, current_date as visited from {{ ref('inlined') }} join {{ ref('lookup') }} using (id)
