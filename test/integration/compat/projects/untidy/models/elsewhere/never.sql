select absent
