packages: [{ local: vendor/extra }]
