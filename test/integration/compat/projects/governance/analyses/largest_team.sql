select * from {{ ref('teams') }}
