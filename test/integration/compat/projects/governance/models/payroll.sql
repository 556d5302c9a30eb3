select * from {{ ref('pay') }} join {{ ref('pay', v=1) }} using (id) join {{ ref('governed', 'pay', version='2.5') }} using (id)
