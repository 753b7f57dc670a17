"""Models of the survey: each is fitted once, and then predicts any cells."""
