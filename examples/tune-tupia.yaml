# gsched tune examples/tune-tupia.yaml
description: The two constants of Tupia's GRASP, on graphs drawn as for the paper's Table 1.
instances:
  - {generate: tasks, tasks: [100, 150, 200, 250], machines: [12, 25, 37, 50], max_predecessors: 8, seed: 100}
budget: {iterations: 500}
algorithms:
  - name: grasp
    params: {local_search: false, alpha: {range: [0, 1]}, theta: {range: [0.001, 0.3], log: true}}
tune:
  trials: 40
  test:
    - {generate: tasks, tasks: [100, 150, 200, 250], machines: [12, 25, 37, 50], max_predecessors: 8, count: 4}
