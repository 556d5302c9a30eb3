select * from {{ source('lake', 'called') }}
