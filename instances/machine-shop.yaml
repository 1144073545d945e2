# A made-up machine shop with six products and 25 orders. `gsched template` writes it as a workbook.
problem: jobshop
start: 2026-03-02 06:00
unit: minutes
objective: {tardiness: 10, setup_time: 1}
change_cost: 150                                          # more than a move saves in set-ups; 15 minutes of lateness
machines: [Saw, Lathe 1, Lathe 2, Mill 1, Mill 2, Drill, Furnace, Grinder]
groups: {Lathes: [Lathe 1, Lathe 2], Mills: [Mill 1, Mill 2], Bench: 2}
efficiency: {Lathe 2: 0.8, Mill 2: 0.8}
batches: {Furnace: 60}                                    # pieces in one load
resources: {fixture: 1}

workers:
  - {name: Early, count: 2, skills: [turning, drilling, grinding], shifts: ["Mon-Fri 06:00-14:00"]}
  - {name: Setter, skills: [setting, milling], shifts: ["Mon-Fri 06:00-14:00"], closed: [2026-03-06]}
  - {name: Miller, skills: [milling, drilling, setting], shifts: ["Mon-Fri 06:00-14:00"], open: [[2026-03-07 06:00, 2026-03-07 12:00]]}
  - {name: Late, skills: [turning, milling, setting], shifts: ["Mon-Fri 14:00-22:00"]}

calendars:
  - {shifts: ["Mon-Fri 06:00-14:00"]}
  - {machines: [Lathe 1, Mill 1, Furnace], shifts: ["Mon-Fri 06:00-22:00"]}
  - {machines: [Mill 2], closed: [2026-03-05]}
  - {machines: [Mills, Drill], open: [[2026-03-07 06:00, 2026-03-07 12:00]]}

maintenance:
  - {machine: Lathe 1, duration: 120, earliest_end: 2026-03-04 08:00, latest_end: 2026-03-05 22:00}

setups:
  - {time: 30}                                            # any change of material
  - {machine: Saw, time: 10}
  - {machine: Drill, time: 15}
  - {machine: Furnace, time: 0}
  - {machine: Bench, time: 0}
  - {machine: Lathes, to: stainless, time: 45}
  - {machine: Mills, from: steel, to: aluminium, time: 60}  # every steel chip must be cleared
set_up_for: {Saw: steel, Lathe 1: steel, Mill 1: aluminium}

products:
  - name: Drive shaft
    family: steel
    operations:
      - {step: 10, times: {Saw: 5}, per_piece: {Saw: 1}}
      - {step: 20, per_piece: {Lathes: 8}, staff: {turning: 0.5}}
      - {step: 30, per_piece: {Mills: 4}, staff: {milling: 0.5}, setup_staff: {setting: 1}}
      - {step: 40, times: {Furnace: 180}, pause: false, wait: 240}
      - {step: 50, per_piece: {Grinder: 4}, staff: {grinding: 1}}
      - {step: 60, per_piece: {Bench: 1}}
  - name: Flange
    family: stainless
    operations:
      - {step: 10, per_piece: {Saw: 1.5}, transfer: 10}
      - {step: 20, per_piece: {Lathes: 8}, staff: {turning: 0.5}}
      - {step: 30, per_piece: {Drill: 3}, staff: {drilling: 1}}
      - {step: 40, per_piece: {Bench: 1}}
  - name: Pump housing
    family: aluminium
    operations:
      - {step: 10, per_piece: {Mills: 14}, staff: {milling: 0.5}, setup_staff: {setting: 1}, needs: {fixture: 1}, transfer: 10}
      - {step: 20, per_piece: {Drill: 4}, staff: {drilling: 1}}
      - {step: 30, per_piece: {Bench: 1.5}}
  - name: Bearing bush
    family: brass
    operations:
      - {step: 10, times: {Saw: 5}, per_piece: {Saw: 0.5}}
      - {step: 20, per_piece: {Lathes: 4}, staff: {turning: 0.5}}
      - {step: 30, per_piece: {Bench: 0.5}}
  - name: Valve block
    family: stainless
    operations:
      - {step: 10, per_piece: {Saw: 2}}
      - {step: 20, per_piece: {Mills: 12}, staff: {milling: 0.5}, setup_staff: {setting: 1}, needs: {fixture: 1}}
      - {step: 30, per_piece: {Drill: 5}, staff: {drilling: 1}}
      - {step: 40, times: {Bench: 10}, per_piece: {Bench: 1}}
  - name: Bracket
    family: aluminium
    operations:
      - {step: 10, per_piece: {Saw: 1}}
      - {step: 20, per_piece: {Mills: 6}, staff: {milling: 0.5}, setup_staff: {setting: 1}}
      - {step: 30, duration: 960}                         # two working days at the anodiser's
      - {step: 40, per_piece: {Bench: 0.5}}

jobs:
  - {name: Order 4101, product: Drive shaft, quantity: 24, due: 2026-03-03 16:00, weight: 3, details: {customer: Harbour Pumps}}
  - {name: Order 4102, product: Flange, quantity: 50, due: 2026-03-03 16:00, details: {customer: Ridgeway Hydraulics}}
  - {name: Order 4103, product: Pump housing, quantity: 30, due: 2026-03-03 16:00, details: {customer: Northfield Conveyors}}
  - {name: Order 4104, product: Bearing bush, quantity: 48, due: 2026-03-03 16:00, details: {customer: Ridgeway Hydraulics}}
  - {name: Order 4105, product: Valve block, quantity: 30, due: 2026-03-04 16:00, details: {customer: Ridgeway Hydraulics}}
  - {name: Order 4106, product: Drive shaft, quantity: 20, due: 2026-03-04 16:00, details: {customer: Stock}}
  - {name: Order 4107, product: Valve block, quantity: 24, due: 2026-03-04 16:00, details: {customer: Northfield Conveyors}}
  - {name: Order 4108, product: Flange, quantity: 40, due: 2026-03-04 16:00, details: {customer: Ridgeway Hydraulics}}
  - {name: Order 4109, product: Drive shaft, quantity: 40, due: 2026-03-05 16:00, details: {customer: Ridgeway Hydraulics}}
  - {name: Order 4110, product: Drive shaft, quantity: 30, due: 2026-03-05 16:00, details: {customer: Stock}}
  - {name: Order 4111, product: Bracket, quantity: 30, due: 2026-03-06 16:00, details: {customer: Eastgate Marine}}
  - {name: Order 4112, product: Flange, quantity: 40, due: 2026-03-05 16:00, details: {customer: Eastgate Marine}}
  - {name: Order 4113, product: Valve block, quantity: 30, due: 2026-03-05 16:00, details: {customer: Eastgate Marine}}
  - {name: Order 4114, product: Bearing bush, quantity: 48, due: 2026-03-05 16:00, details: {customer: Northfield Conveyors}}
  - {name: Order 4115, product: Pump housing, quantity: 30, due: 2026-03-05 16:00, weight: 3, details: {customer: Harbour Pumps}}
  - {name: Order 4116, product: Drive shaft, quantity: 20, due: 2026-03-05 16:00, details: {customer: Eastgate Marine}}
  - {name: Order 4117, product: Valve block, quantity: 50, due: 2026-03-06 16:00, details: {customer: Eastgate Marine}}
  - {name: Order 4118, product: Flange, quantity: 50, due: 2026-03-06 16:00, release: 2026-03-04, details: {customer: Northfield Conveyors}}
  - {name: Order 4119, product: Bracket, quantity: 80, due: 2026-03-10 16:00, release: 2026-03-05, details: {customer: Eastgate Marine}}
  - {name: Order 4120, product: Bearing bush, quantity: 100, due: 2026-03-06 16:00, release: 2026-03-04, details: {customer: Stock}}
  - {name: Order 4121, product: Pump housing, quantity: 20, due: 2026-03-09 16:00, weight: 3, details: {customer: Harbour Pumps}}
  - {name: Order 4122, product: Pump housing, quantity: 40, due: 2026-03-09 16:00, details: {customer: Stock}}
  - {name: Order 4123, product: Drive shaft, quantity: 30, due: 2026-03-10 16:00, release: 2026-03-04, details: {customer: Northfield Conveyors}}
  - {name: Order 4124, product: Bracket, quantity: 60, due: 2026-03-10 16:00, details: {customer: Stock}}
  - name: Repair 88                                       # a one-off, with steps of its own
    family: steel
    due: 2026-03-04 16:00
    details: {customer: Harbour Pumps}
    operations:
      - {step: 10, times: {Lathe 1: 90}, staff: {turning: 1}}
      - {step: 20, times: {Grinder: 45}, staff: {grinding: 1}}
