# Copy to suites/flash.suite.yaml. It is a suite of its own, because every shard's rig needs the new image.
name: Flash
parameters:
  image: ../firmware/node.hex
tests:
  - name: Takes the image, and joins
    steps:
      - power: on
      # For several boards, tell their programmers apart with {board}, {serial} or {channel}.
      - flash:
          image: $image
          openocd: [-f, interface/cmsis-dap.cfg, -f, target/nrf52.cfg]
          retries: 1
      - power: off
      - wait: 500 ms
      - power: on
      - record: 5 s
    expect:
      enumeration.time: { max: 4 s }
