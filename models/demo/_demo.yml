version: 2

models:
  - name: demo_reweighted_contacts
    description: Household and school contacts of the demo's reweighted population.
  - name: demo_simulated_contacts
    description: Work contacts of the demo's simulated population, with services closed.
