name: lab
plugins: [./lab.mjs]
instruments:
  box: { driver: switchbox, port: "${SWITCHBOX_PORT}", delay: 10 ms }
receivers:
  base: { port: "${RECEIVER_PORT}", profile: ./cell.profile.yaml }
boards:
  dut: { id: 7, power: { instrument: box, channel: 1 } }
