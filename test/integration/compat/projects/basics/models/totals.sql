select customer, sum(amount) as total from {{ ref('ledger') }} group by customer
