"""Our own heuristics. Each method has a folder; `plant` and `large` combine methods.

A *node* is an operation or a maintenance task, which is also called a *stop*. An *option* is one eligible machine of a
node, with its time there. A *place* is an index in a list or a sequence, and a *pool* is a resource that can run short.
A *value* is the true objective, and a *cost* is the smoother function that annealing minimises in its place.
"""
