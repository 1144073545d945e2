# A made-up machine shop on a Monday morning: 25 orders due within nine days. docs/plants.md explains each key.
problem: jobshop
start: 2026-03-02 06:00
unit: minutes
objective: {tardiness: 10, setup_time: 1}
machines: [Saw, Lathe 1, Lathe 2, Mill 1, Mill 2, Drill, Furnace, Grinder, Inspection]
resources: {operator: 2, fixture: 1}

calendars:
  - {shifts: ["Mon-Fri 06:00-14:00"]}
  - {machines: [Lathe 1, Mill 1, Furnace], shifts: ["Mon-Fri 06:00-22:00"]}
  - {machines: [Inspection], shifts: ["Mon-Fri 08:00-12:00", "Mon-Fri 12:30-16:30"]}
  - {machines: [Mill 2], closed: [2026-03-05]}

maintenance:
  - {machine: Lathe 1, duration: 120, earliest_end: 2026-03-04 08:00, latest_end: 2026-03-05 22:00}

setups:
  - {time: 30}                                             # any change of material
  - {machine: Saw, time: 10}
  - {machine: Drill, time: 15}
  - {machine: Furnace, time: 0}
  - {machine: Inspection, time: 0}
  - {machine: Lathe 1, to: stainless, time: 45}
  - {machine: Lathe 2, to: stainless, time: 45}
  - {machine: Mill 1, from: steel, to: aluminium, time: 60}  # every steel chip must be cleared
  - {machine: Mill 2, from: steel, to: aluminium, time: 60}
set_up_for: {Saw: steel, Lathe 1: steel, Mill 1: aluminium}

jobs:
  - name: Order 4101
    details: {customer: Harbour Pumps, part: Drive shaft, quantity: 24}
    family: steel
    due: 2026-03-03 16:00
    weight: 3
    operations:
      - {step: 10, times: {Saw: 30}}
      - {step: 20, times: {Lathe 1: 170, Lathe 2: 195}, needs: {operator: 1}}
      - {step: 30, times: {Mill 1: 70, Mill 2: 85}}
      - {step: 40, times: {Furnace: 180}, pause: false, wait: 240}
      - {step: 50, times: {Grinder: 95}, needs: {operator: 1}}
      - {step: 60, times: {Inspection: 25}}
  - name: Order 4102
    details: {customer: Ridgeway Hydraulics, part: Flange, quantity: 50}
    family: stainless
    due: 2026-03-03 16:00
    operations:
      - {step: 10, times: {Saw: 75}}
      - {step: 20, times: {Lathe 1: 400, Lathe 2: 460}, needs: {operator: 1}}
      - {step: 30, times: {Drill: 150}, needs: {operator: 1}}
      - {step: 40, times: {Inspection: 40}}
  - name: Order 4103
    details: {customer: Northfield Conveyors, part: Pump housing, quantity: 30}
    family: aluminium
    due: 2026-03-03 16:00
    operations:
      - {step: 10, times: {Mill 1: 420, Mill 2: 485}, needs: {fixture: 1}}
      - {step: 20, times: {Drill: 120}, needs: {operator: 1}}
      - {step: 30, times: {Inspection: 45}}
  - name: Order 4104
    details: {customer: Ridgeway Hydraulics, part: Bearing bush, quantity: 48}
    family: brass
    due: 2026-03-03 16:00
    operations:
      - {step: 10, times: {Saw: 30}}
      - {step: 20, times: {Lathe 1: 190, Lathe 2: 220}, needs: {operator: 1}}
      - {step: 30, times: {Inspection: 25}}
  - name: Order 4105
    details: {customer: Ridgeway Hydraulics, part: Valve block, quantity: 30}
    family: stainless
    due: 2026-03-04 16:00
    operations:
      - {step: 10, times: {Saw: 60}}
      - {step: 20, times: {Mill 1: 360, Mill 2: 415}, needs: {fixture: 1}}
      - {step: 30, times: {Drill: 150}, needs: {operator: 1}}
      - {step: 40, times: {Inspection: 35}}
  - name: Order 4106
    details: {customer: Stock, part: Pinion, quantity: 20}
    family: steel
    due: 2026-03-04 16:00
    operations:
      - {step: 10, times: {Saw: 20}}
      - {step: 20, times: {Lathe 1: 100, Lathe 2: 115}, needs: {operator: 1}}
      - {step: 30, times: {Mill 1: 160, Mill 2: 185}}
      - {step: 40, times: {Furnace: 180}, pause: false, wait: 240}
      - {step: 50, times: {Grinder: 60}, needs: {operator: 1}}
      - {step: 60, times: {Inspection: 20}}
  - name: Order 4107
    details: {customer: Eastgate Marine, part: Bracket, quantity: 30}
    family: aluminium
    due: 2026-03-04 16:00
    operations:
      - {step: 10, times: {Saw: 25}}
      - {step: 20, times: {Mill 1: 180, Mill 2: 205}}
      - {step: 30, times: {Drill: 60}, needs: {operator: 1}}
  - name: Order 4108
    details: {customer: Northfield Conveyors, part: Valve block, quantity: 24}
    family: stainless
    due: 2026-03-04 16:00
    operations:
      - {step: 10, times: {Saw: 50}}
      - {step: 20, times: {Mill 1: 290, Mill 2: 330}, needs: {fixture: 1}}
      - {step: 30, times: {Drill: 120}, needs: {operator: 1}}
      - {step: 40, times: {Inspection: 30}}
  - name: Order 4109
    details: {customer: Ridgeway Hydraulics, part: Flange, quantity: 40}
    family: stainless
    due: 2026-03-04 16:00
    operations:
      - {step: 10, times: {Saw: 60}}
      - {step: 20, times: {Lathe 1: 320, Lathe 2: 370}, needs: {operator: 1}}
      - {step: 30, times: {Drill: 120}, needs: {operator: 1}}
      - {step: 40, times: {Inspection: 30}}
  - name: Order 4110
    details: {customer: Ridgeway Hydraulics, part: Drive shaft, quantity: 40}
    family: steel
    due: 2026-03-04 16:00
    operations:
      - {step: 10, times: {Saw: 50}}
      - {step: 20, times: {Lathe 1: 280, Lathe 2: 320}, needs: {operator: 1}}
      - {step: 30, times: {Mill 1: 120, Mill 2: 140}}
      - {step: 40, times: {Furnace: 180}, pause: false, wait: 240}
      - {step: 50, times: {Grinder: 160}, needs: {operator: 1}}
      - {step: 60, times: {Inspection: 40}}
  - name: Order 4111
    details: {customer: Stock, part: Drive shaft, quantity: 30}
    family: steel
    due: 2026-03-04 16:00
    operations:
      - {step: 10, times: {Saw: 35}}
      - {step: 20, times: {Lathe 1: 210, Lathe 2: 240}, needs: {operator: 1}}
      - {step: 30, times: {Mill 1: 90, Mill 2: 105}}
      - {step: 40, times: {Furnace: 180}, pause: false, wait: 240}
      - {step: 50, times: {Grinder: 120}, needs: {operator: 1}}
      - {step: 60, times: {Inspection: 30}}
  - name: Order 4112
    details: {customer: Stock, part: Pinion, quantity: 30}
    family: steel
    due: 2026-03-04 16:00
    operations:
      - {step: 10, times: {Saw: 30}}
      - {step: 20, times: {Lathe 1: 150, Lathe 2: 170}, needs: {operator: 1}}
      - {step: 30, times: {Mill 1: 240, Mill 2: 275}}
      - {step: 40, times: {Furnace: 180}, pause: false, wait: 240}
      - {step: 50, times: {Grinder: 90}, needs: {operator: 1}}
      - {step: 60, times: {Inspection: 30}}
  - name: Order 4113
    details: {customer: Eastgate Marine, part: Flange, quantity: 40}
    family: stainless
    due: 2026-03-04 16:00
    operations:
      - {step: 10, times: {Saw: 60}}
      - {step: 20, times: {Lathe 1: 320, Lathe 2: 370}, needs: {operator: 1}}
      - {step: 30, times: {Drill: 120}, needs: {operator: 1}}
      - {step: 40, times: {Inspection: 30}}
  - name: Order 4114
    details: {customer: Eastgate Marine, part: Valve block, quantity: 30}
    family: stainless
    due: 2026-03-05 16:00
    operations:
      - {step: 10, times: {Saw: 60}}
      - {step: 20, times: {Mill 1: 360, Mill 2: 415}, needs: {fixture: 1}}
      - {step: 30, times: {Drill: 150}, needs: {operator: 1}}
      - {step: 40, times: {Inspection: 35}}
  - name: Order 4115
    details: {customer: Northfield Conveyors, part: Bearing bush, quantity: 48}
    family: brass
    due: 2026-03-05 16:00
    operations:
      - {step: 10, times: {Saw: 30}}
      - {step: 20, times: {Lathe 1: 190, Lathe 2: 220}, needs: {operator: 1}}
      - {step: 30, times: {Inspection: 25}}
  - name: Order 4116
    details: {customer: Harbour Pumps, part: Pump housing, quantity: 30}
    family: aluminium
    due: 2026-03-05 16:00
    weight: 3
    operations:
      - {step: 10, times: {Mill 1: 420, Mill 2: 485}, needs: {fixture: 1}}
      - {step: 20, times: {Drill: 120}, needs: {operator: 1}}
      - {step: 30, times: {Inspection: 45}}
  - name: Order 4117
    details: {customer: Eastgate Marine, part: Drive shaft, quantity: 20}
    family: steel
    due: 2026-03-05 16:00
    operations:
      - {step: 10, times: {Saw: 25}}
      - {step: 20, times: {Lathe 1: 140, Lathe 2: 160}, needs: {operator: 1}}
      - {step: 30, times: {Mill 1: 60, Mill 2: 70}}
      - {step: 40, times: {Furnace: 180}, pause: false, wait: 240}
      - {step: 50, times: {Grinder: 80}, needs: {operator: 1}}
      - {step: 60, times: {Inspection: 20}}
  - name: Order 4118
    details: {customer: Stock, part: Pinion, quantity: 30}
    family: steel
    due: 2026-03-05 16:00
    operations:
      - {step: 10, times: {Saw: 30}}
      - {step: 20, times: {Lathe 1: 150, Lathe 2: 170}, needs: {operator: 1}}
      - {step: 30, times: {Mill 1: 240, Mill 2: 275}}
      - {step: 40, times: {Furnace: 180}, pause: false, wait: 240}
      - {step: 50, times: {Grinder: 90}, needs: {operator: 1}}
      - {step: 60, times: {Inspection: 30}}
  - name: Order 4119
    details: {customer: Eastgate Marine, part: Valve block, quantity: 50}
    family: stainless
    due: 2026-03-05 16:00
    operations:
      - {step: 10, times: {Saw: 100}}
      - {step: 20, times: {Mill 1: 600, Mill 2: 690}, needs: {fixture: 1}}
      - {step: 30, times: {Drill: 250}, needs: {operator: 1}}
      - {step: 40, times: {Inspection: 60}}
  - name: Order 4120
    details: {customer: Northfield Conveyors, part: Flange, quantity: 50}
    family: stainless
    release: 2026-03-04
    due: 2026-03-06 16:00
    operations:
      - {step: 10, times: {Saw: 75}}
      - {step: 20, times: {Lathe 1: 400, Lathe 2: 460}, needs: {operator: 1}}
      - {step: 30, times: {Drill: 150}, needs: {operator: 1}}
      - {step: 40, times: {Inspection: 40}}
  - name: Order 4121
    details: {customer: Eastgate Marine, part: Pinion, quantity: 50}
    family: steel
    release: 2026-03-05
    due: 2026-03-06 16:00
    operations:
      - {step: 10, times: {Saw: 50}}
      - {step: 20, times: {Lathe 1: 250, Lathe 2: 290}, needs: {operator: 1}}
      - {step: 30, times: {Mill 1: 400, Mill 2: 460}}
      - {step: 40, times: {Furnace: 180}, pause: false, wait: 240}
      - {step: 50, times: {Grinder: 150}, needs: {operator: 1}}
      - {step: 60, times: {Inspection: 50}}
  - name: Order 4122
    details: {customer: Stock, part: Bearing bush, quantity: 100}
    family: brass
    release: 2026-03-04
    due: 2026-03-06 16:00
    operations:
      - {step: 10, times: {Saw: 60}}
      - {step: 20, times: {Lathe 1: 400, Lathe 2: 460}, needs: {operator: 1}}
      - {step: 30, times: {Inspection: 50}}
  - name: Order 4123
    details: {customer: Harbour Pumps, part: Pump housing, quantity: 20}
    family: aluminium
    due: 2026-03-09 16:00
    weight: 3
    operations:
      - {step: 10, times: {Mill 1: 280, Mill 2: 320}, needs: {fixture: 1}}
      - {step: 20, times: {Drill: 80}, needs: {operator: 1}}
      - {step: 30, times: {Inspection: 30}}
  - name: Order 4124
    details: {customer: Stock, part: Pump housing, quantity: 40}
    family: aluminium
    due: 2026-03-09 16:00
    operations:
      - {step: 10, times: {Mill 1: 560, Mill 2: 645}, needs: {fixture: 1}}
      - {step: 20, times: {Drill: 160}, needs: {operator: 1}}
      - {step: 30, times: {Inspection: 60}}
  - name: Order 4125
    details: {customer: Northfield Conveyors, part: Drive shaft, quantity: 30}
    family: steel
    release: 2026-03-04
    due: 2026-03-10 16:00
    operations:
      - {step: 10, times: {Saw: 35}}
      - {step: 20, times: {Lathe 1: 210, Lathe 2: 240}, needs: {operator: 1}}
      - {step: 30, times: {Mill 1: 90, Mill 2: 105}}
      - {step: 40, times: {Furnace: 180}, pause: false, wait: 240}
      - {step: 50, times: {Grinder: 120}, needs: {operator: 1}}
      - {step: 60, times: {Inspection: 30}}
