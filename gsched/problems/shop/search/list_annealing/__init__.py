"""The search for plants: shops with set-ups, calendars, resources or waits, or an objective that looks at each job.

`dispatching` makes a first list of all nodes, `annealing` improves a list, and `windows` does so piece by piece on a
large plant. `lines` is the far quicker search for shops in which each job is one operation. `search` chooses.
"""
