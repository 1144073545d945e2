"""Our own heuristics. Each method has a folder, with its numbers in `tuned`; `plant` and `large` combine methods.

A *node* is an operation or a maintenance task, which is also called a *stop*. An *option* is one eligible machine of a
node, with its time there. A *place* is an index in a list or a sequence, and a *pool* is a resource that can run short.
"""
