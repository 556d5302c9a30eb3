select count(*) // {{ var('divisor', 'absent') }} as n from {{ ref('events') }}
