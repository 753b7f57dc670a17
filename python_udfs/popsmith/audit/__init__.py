"""The raw side of `input_audit`: what each input table holds, and why some of it goes unused.

It reads the users' tables itself and shares no SQL with the staging, whose losses it has to show.
"""
