# gsched run examples/compare.yaml --trust
description: A solver of 30 lines and PyJobShop against gsched's own, on Taillard's smallest flow shops.
instances: ["ta00[1-8]"]
budget: {seconds: 2}
algorithms:
  - auto
  - {label: random moves, python: "random_moves.py:solve"}
  - {label: PyJobShop, python: "pyjobshop_adapter.py:solve"}
