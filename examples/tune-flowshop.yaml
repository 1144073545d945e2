# gsched tune examples/tune-flowshop.yaml
description: The flow shop GRASP, without its local search as published and with it, on Taillard's six smallest sizes.
instances: ["ta0[0-5][1-3]"]
budget: {iterations: 100}
algorithms:
  - name: grasp
    label: constructions
    params: {local_search: false, alpha: {range: [0, 1]}, bias: {choice: [random, linear, log, exponential, polynomial]}}
  - name: grasp
    label: full
    params: {alpha: {range: [0, 1]}, bias: {choice: [random, linear, log, exponential, polynomial]}}
tune:
  trials: 40
  test: ["ta0[0-5][4-9]"]
