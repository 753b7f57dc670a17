"""How like the survey a population is, and how much it gives away."""
