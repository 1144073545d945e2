problem: tasks
description: A nightly data pipeline, in minutes. A number after a predecessor is the time to copy its output to another machine.
machines: [small, large, gpu]
tasks:
  - {name: load sales, times: [14, 9, 12]}
  - {name: load stock, times: [8, 6, 7]}
  - {name: load weather, times: [5, 5, 5], release: 10}
  - {name: clean sales, times: [22, 11, 18], after: {load sales: 3}}
  - {name: clean stock, times: [12, 7, 10], after: {load stock: 2}}
  - {name: join, times: {large: 15}, after: {clean sales: 3, clean stock: 2, load weather: 1}}
  - {name: train demand, times: {large: 70, gpu: 18}, after: {join: 4}}
  - {name: train prices, times: {large: 32, gpu: 12}, after: {clean sales: 3}}
  - {name: forecast, times: [20, 9, 4], after: [train demand]}
  - {name: reorder list, times: [6, 4, 6], after: [forecast, clean stock]}
  - {name: sales report, times: [16, 10, 15], after: {clean sales: 3}}
  - {name: archive, times: {small: 25, large: 21}, after: {join: 4}}
  - {name: publish, times: [3, 3, 3], after: [reorder list, sales report, train prices]}
