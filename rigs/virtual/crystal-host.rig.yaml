name: virtual/crystal-host
description: One virtual board that prints ticks through a USB bridge to a busy computer, in a temperature chamber
instruments:
  chamber: { driver: fixture, stimuli: { temperature: 25 degC } }
receivers:
  usb: { profile: tick, clock: { accuracy: 2 ppm } }
boards:
  dut: { id: 1 }
virtual:
  network: crystal
  boards:
    dut: { drift: 8 ppm }
