select name, id from (values (1, 'Ops'), (2, 'Data')) as given(id, name)
