name: virtual/crystal-counter
description: One virtual board with a counter on its clock output and a voltmeter on its rail, in a temperature chamber
instruments:
  counter:
    driver: scpi
    setup: ["CONF:FREQ 32768,DEF,(@1)", "SENS:FREQ:GATE:TIME 0.1", "SYST:TIM 1"]
    meters:
      frequency: { query: "READ?", unit: Hz, accuracy: 1 ppm }
  voltmeter:
    driver: scpi
    meters:
      rail: { query: "MEAS:VOLT:DC?", unit: V, accuracy: 0.05 % + 2 mV }
  chamber: { driver: fixture, stimuli: { temperature: 25 degC } }
boards:
  dut: { id: 1 }
virtual:
  network: crystal
  boards:
    dut: { drift: 8 ppm }
