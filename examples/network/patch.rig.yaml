name: patch
description: Two virtual skin patches in a bath
plugins: [./plugin.mjs]
instruments:
  cradle: { driver: cradle, meters: [bath] }
receivers:
  base: { profile: ./patch.profile.yaml }
boards:
  left: { id: 1, power: { instrument: cradle, channel: 1 } }
  right: { id: 2, power: { instrument: cradle, channel: 2 } }
virtual:
  network: patch
