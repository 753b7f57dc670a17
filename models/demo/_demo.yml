version: 2

models:
  - name: demo_reweighted_contacts
    description: Household and school contacts of the demo's reweighted population.
  - name: demo_simulated_contacts
    description: Work contacts of the demo's simulated population, with services closed.
  - name: demo_coresident_ages
    description: The assembled co-residents by five-year age beside the demo country's true ones, and the total
      variation `distance` between the two.
