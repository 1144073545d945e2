name: tupia
description: >-
  Tupia's GRASP for dependent tasks on unrelated machines. The paper's instances are lost; these are drawn to its
  description.

instances:
  - {generate: tasks, tasks: [100, 150, 200, 250], machines: [12, 25, 37, 50], max_predecessors: 8, count: 10,
     group: "{tasks}x{machines}", tag: large}
  # The makespans of Tables 2 and 3 suggest far sparser graphs.
  - {generate: tasks, tasks: [6, 8, 12, 15], machines: 3, max_predecessors: 1, count: 3,
     group: "{tasks}x{machines}", tag: small3}
  - {generate: tasks, tasks: [10, 15, 20, 25], machines: 5, max_predecessors: 1, count: 3,
     group: "{tasks}x{machines}", tag: small5}

algorithms:
  - greedy
  - name: grasp
    # The paper gives no alpha or theta for its small instances; they get those of its smallest large class.
    params: {local_search: false, alpha: 0.26, theta: 0.04}
    budget: {iterations: 7000}
    groups:
      100x12: {params: {alpha: 0.26, theta: 0.04}, budget: {iterations: 3750}}
      100x25: {params: {alpha: 0.24, theta: 0.01}, budget: {iterations: 3750}}
      100x37: {params: {alpha: 0.155, theta: 0.01}, budget: {iterations: 3750}}
      100x50: {params: {alpha: 0.145, theta: 0.01}, budget: {iterations: 3750}}
      150x12: {params: {alpha: 0.25, theta: 0.01}, budget: {iterations: 3000}}
      150x25: {params: {alpha: 0.21, theta: 0.01}, budget: {iterations: 3000}}
      150x37: {params: {alpha: 0.155, theta: 0.01}, budget: {iterations: 3000}}
      150x50: {params: {alpha: 0.115, theta: 0.01}, budget: {iterations: 3000}}
      200x12: {params: {alpha: 0.07, theta: 0.01}, budget: {iterations: 2500}}
      200x25: {params: {alpha: 0.247, theta: 0.01}, budget: {iterations: 2500}}
      200x37: {params: {alpha: 0.112, theta: 0.01}, budget: {iterations: 2500}}
      200x50: {params: {alpha: 0.155, theta: 0.01}, budget: {iterations: 2500}}
      250x12: {params: {alpha: 0.15, theta: 0.01}, budget: {iterations: 2500}}
      250x25: {params: {alpha: 0.28, theta: 0.01}, budget: {iterations: 2500}}
      250x37: {params: {alpha: 0.26, theta: 0.01}, budget: {iterations: 2500}}
      250x50: {params: {alpha: 0.123, theta: 0.01}, budget: {iterations: 2500}}
  - heft
  - {name: auto, budget: {iterations: 500}}
  - {name: exact, only: [small3, small5]}

tables:
  - name: table1
    title: "Table 1: mean makespan of 10 instances, by tasks x machines"
    note: The paper's instances are lost, so compare the gains over greedy, not the makespans.
    instances: large
    by: group
    heading: size
    mean_row: true
    columns:
      - title: paper greedy
        digits: 1
        published: [213.3, 113.7, 76.5, 59.1, 283.1, 125.2, 86.1, 68.6, 325.9, 127, 109.8, 76.4, 411.8, 183.5, 125.3, 96.5]
      - title: paper GRASP
        digits: 1
        published: [193.7, 108.6, 74.3, 57.8, 258.2, 114, 84.1, 67.4, 307, 117, 105.2, 74.6, 377.1, 168.2, 119.6, 91.1]
      - {title: paper gain %, percent_below: [paper GRASP, paper greedy], digits: 1}
      - {title: greedy, algorithm: greedy, digits: 1}
      - {title: GRASP, algorithm: grasp, digits: 1}
      - {title: gain %, percent_below: [GRASP, greedy], digits: 1}
      - {title: HEFT, algorithm: heft, digits: 1}
      - {title: auto, algorithm: auto, digits: 1}
      - {title: lower bound, algorithm: auto, value: lower_bound, digits: 1}
  - name: table2
    title: "Table 2: small instances on 3 machines, against exact values"
    note: >-
      The paper's instances are lost, so its rows and ours share only their size. Its model ignores precedence, which
      makes it a lower bound; the optimum is the true one.
    instances: small3
    mean_row: true
    columns:
      - {title: paper model, published: [28, 67, 75, 40, 88, 64, 130, 121, 80, 162, 125, 164], digits: 0}
      - {title: paper greedy, published: [35, 67, 87, 45, 102, 82, 162, 134, 108, 201, 137, 190], digits: 0}
      - {title: paper GRASP, published: [35, 67, 85, 44, 102, 64, 162, 121, 89, 168, 125, 176], digits: 0}
      - {title: paper GRASP over model %, percent_above: [paper GRASP, paper model], digits: 1}
      - {title: model, algorithm: exact, value: assignment, digits: 0}
      - {title: optimum, algorithm: exact, digits: 0}
      - {title: greedy, algorithm: greedy, digits: 0}
      - {title: GRASP, algorithm: grasp, digits: 0}
      - {title: auto, algorithm: auto, digits: 0}
      - {title: greedy over optimum %, percent_above: [greedy, optimum], digits: 1}
      - {title: GRASP over optimum %, percent_above: [GRASP, optimum], digits: 1}
  - name: table3
    title: "Table 3: small instances on 5 machines, against exact values"
    note: >-
      The paper's instances are lost, so its rows and ours share only their size. Its model ignores precedence, which
      makes it a lower bound; the optimum is the true one.
    instances: small5
    mean_row: true
    columns:
      - {title: paper model, published: [45, 40, 61, 59, 64, 41, 88, 66, 82, 96, 109, 86], digits: 0}
      - {title: paper greedy, published: [61, 52, 74, 60, 77, 65, 121, 74, 115, 121, 147, 96], digits: 0}
      - {title: paper GRASP, published: [46, 40, 61, 59, 64, 41, 106, 66, 87, 113, 129, 96], digits: 0}
      - {title: paper GRASP over model %, percent_above: [paper GRASP, paper model], digits: 1}
      - {title: model, algorithm: exact, value: assignment, digits: 0}
      - {title: optimum, algorithm: exact, digits: 0}
      - {title: greedy, algorithm: greedy, digits: 0}
      - {title: GRASP, algorithm: grasp, digits: 0}
      - {title: auto, algorithm: auto, digits: 0}
      - {title: greedy over optimum %, percent_above: [greedy, optimum], digits: 1}
      - {title: GRASP over optimum %, percent_above: [GRASP, optimum], digits: 1}
