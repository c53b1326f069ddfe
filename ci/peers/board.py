"""A stand-in for the bench of the contract's examples, written from the contract alone and sharing no code with bsnbench.

An LCUS relay and a console receiver on ptys; a Mini-Circuits attenuator and rotctld on loopback TCP; one board, ID 7.

    python3 board.py '{"ppm": 46446}' COMMAND...

runs COMMAND with the four ports in its environment, then prints its exit code and the instruments' state as JSON.
"""

import json, os, random, select, socket, subprocess, sys, time, tty

DEFAULTS = {
    # The board. Its times are seconds since power-on.
    "ppm": 12,  # the oscillator's error
    "timer": 1,  # the rate of its packet timers, against nominal
    "adjusted": "sawtooth",  # corrected at each beacon; or "perfect", or "never"
    "jitter_us": 0,
    "join_s": 0.3,
    "loss_every": 0,  # loses every nth packet
    "dies_s": None,
    "posture": 0,  # the class that it reports at rest, from posture_from_s on
    "posture_from_s": 0,
    "wrap": False,  # counters start just below their wraps, not at zero
    # The receiver
    "burst_s": 0,  # holds its output, as a USB bridge does
    "stall": None,  # [from, to]: holds its output, and loses none
    "garbage": False,  # at boot
    # Faults of the rig
    "unplug_s": None,
    "garbled_s": None,  # from then on, every byte is noise
    "attenuator": "good",  # or "stuck", or "silent"
}
RATES_HZ = {"RX": 50, "SYNC": 10, "ACC": 25}
TICK_S = 10e-6


def is_past(moment_s, age_s):
    return moment_s is not None and age_s >= moment_s


class Board:
    """One life of the board, from power-on."""

    def __init__(self, options, master_s, chance):
        self.o, self.master_s, self.chance = options, master_s, chance
        self.joined = False
        self.sent = dict.fromkeys(RATES_HZ, 0)

    def lines(self, age_s, attenuation_db):
        o, due = self.o, []
        if is_past(o["dies_s"], age_s):
            age_s = o["dies_s"]
        if not self.joined and age_s >= o["join_s"]:
            self.joined = True
            due.append((o["join_s"], "JOIN node=7 slot=1"))
        for kind, rate in RATES_HZ.items():
            while (at_s := o["join_s"] + (self.sent[kind] + 1) / (rate * o["timer"] * (1 + o["ppm"] * 1e-6))) <= age_s:
                due.append((at_s, self.line(kind, self.sent[kind], at_s, attenuation_db)))
                self.sent[kind] += 1
        return [text for _, text in sorted(due, key=lambda each: each[0]) if text and attenuation_db < 50]

    def line(self, kind, count, at_s, attenuation_db):
        o, gauss = self.o, self.chance.gauss
        if kind == "RX":
            if o["loss_every"] and count % o["loss_every"] == 1:
                return None
            seq = (count + (65300 if o["wrap"] else 0)) % 2**16
            return f"RX node=7 seq={seq} rssi={round(gauss(-50 - attenuation_db, 1))}"
        if kind == "ACC":
            x, y, z = (round(gauss(mean, 8)) for mean in (0, 0, -1000))
            return f"ACC node=7 x={x} y={y} z={z} class={o['posture'] if at_s > o['posture_from_s'] else 0}"
        master = self.master_s + at_s
        noise = gauss(0, o["jitter_us"] * 1e-6)
        local = at_s * (1 + o["ppm"] * 1e-6) + noise + (2**32 * TICK_S - 9 if o["wrap"] else 0)
        free_s = {"sawtooth": master % 1, "perfect": 0, "never": at_s}[o["adjusted"]]
        adjusted = master + free_s * o["ppm"] * 1e-6 + (0 if o["adjusted"] == "perfect" else noise)
        ticks = [int(value / TICK_S) % 2**32 for value in (master, local, adjusted)]
        return "SYNC node=7 master={} local={} net={}".format(*ticks)


class Bench:
    def __init__(self, options):
        self.o, self.chance, self.started = options, random.Random(options.get("seed", 1)), time.monotonic()
        self.board, self.powered_at = None, 0
        self.attenuation_db, self.azimuth, self.target, self.stopped = 30.0, 0.0, 0.0, False
        self.held, self.flushed_at, self.frames = b"", 0, b""
        self.relay, relay_path = self.pty()
        self.receiver, receiver_path = self.pty()
        self.listeners = {socket.create_server(("127.0.0.1", 0)): serve for serve in (self.attenuator, self.rotctld)}
        self.clients = {}
        attenuator, turntable = (f"tcp://127.0.0.1:{each.getsockname()[1]}" for each in self.listeners)
        self.ports = dict(RELAY_PORT=relay_path, RECEIVER_PORT=receiver_path, ATTENUATOR_PORT=attenuator, TURNTABLE_PORT=turntable)

    @staticmethod
    def pty():
        near, far = os.openpty()
        tty.setraw(far)
        os.set_blocking(near, False)
        return near, os.ttyname(far)

    def switch(self, now):
        self.frames += os.read(self.relay, 256)
        while len(self.frames) >= 4:
            frame, self.frames = self.frames[:4], self.frames[4:]
            if frame == b"\xa0\x01\x00\xa1":
                self.board = None
            elif frame == b"\xa0\x01\x01\xa2" and not self.board:
                master_s = 2**32 * TICK_S - 6.37 if self.o["wrap"] else now
                self.board, self.powered_at = Board(self.o, master_s, self.chance), now
                if self.o["garbage"]:
                    self.held += self.chance.randbytes(200) + b"\r\nboot v1.2\r\nRX node=7 se\r\n"

    def attenuator(self, command):
        command = command.lstrip(":")
        if self.o["attenuator"] == "silent":
            return ""
        if command.startswith("SETATT="):
            if self.o["attenuator"] != "stuck":
                self.attenuation_db = min(90.0, float(command[7:]))
            return "1\r\n"
        replies = {"MN?": "MN=RCDAT-6000-90", "SN?": "SN=11401010001", "FIRMWARE?": "B1", "ATT?": f"{self.attenuation_db:.2f}"}
        return replies.get(command, "-99 Unrecognized Command.") + "\r\n"

    def rotctld(self, command):
        extended = command.startswith("+")
        verb, *values = command.lstrip("+").split()
        if verb == "p":
            form = "get_pos:\nAzimuth: {:.2f}\nElevation: 0.00\nRPRT 0\n" if extended else "{:.2f}\n0.00\n"
            return form.format(self.azimuth)
        if verb == "_":
            return "get_info:\nInfo: Dummy rotator\nRPRT 0\n" if extended else "Dummy rotator\n"
        if verb == "P":
            self.target, self.stopped = float(values[0]), False
            return (f"set_pos: {' '.join(values)}\n" if extended else "") + "RPRT 0\n"
        if verb == "S":
            self.target, self.stopped = self.azimuth, True
            return ("stop:\n" if extended else "") + "RPRT 0\n"
        return ""

    def converse(self, client):
        serve, pending = self.clients[client]
        try:
            data = client.recv(4096)
            *commands, pending = (pending + data.decode()).split("\n")
            client.sendall("".join(serve(each.strip()) for each in commands if each.strip()).encode())
        except ConnectionError:
            data = b""
        self.clients[client] = serve, pending
        if not data:
            del self.clients[client]

    def transmit(self, now):
        o, age_s = self.o, now - self.powered_at
        if self.board:
            text = "".join(line + "\r\n" for line in self.board.lines(age_s, self.attenuation_db)).encode()
            if is_past(o["garbled_s"], age_s):
                text = self.chance.randbytes(len(text))
            self.held += text
            if is_past(o["unplug_s"], age_s):
                os.close(self.receiver)
                self.receiver = None
                return
        if now - self.flushed_at < o["burst_s"] or (o["stall"] and o["stall"][0] < age_s < o["stall"][1]):
            return
        self.flushed_at = now
        # Lines are split anywhere: the last few bytes wait for the next turn.
        size = max(len(self.held) - self.chance.randrange(12), min(len(self.held), 12))
        try:
            self.held = self.held[os.write(self.receiver, self.held[:size]) :]
        except BlockingIOError:
            pass

    def turn(self):
        before = time.monotonic()
        ready, _, _ = select.select([self.relay, *self.listeners, *self.clients], [], [], 0.01)
        reach = 6 * (time.monotonic() - before)  # degrees, at the speed of Hamlib's dummy
        self.azimuth += max(-reach, min(reach, self.target - self.azimuth))
        now = time.monotonic() - self.started
        if self.receiver is not None:
            self.transmit(now)
        for source in ready:
            if source == self.relay:
                self.switch(now)
            elif source in self.listeners:
                self.clients[source.accept()[0]] = self.listeners[source], ""
            else:
                self.converse(source)
        return bool(ready)


def main():
    bench = Bench({**DEFAULTS, **json.loads(sys.argv[1])})
    child = subprocess.Popen(sys.argv[2:], env={**os.environ, **bench.ports}, stdout=sys.stderr)
    while child.poll() is None:
        bench.turn()
    while bench.turn():
        pass
    state = dict(powered=bool(bench.board), attenuation_db=bench.attenuation_db, stopped=bench.stopped)
    print(json.dumps({"exit": child.returncode, **state}))


if __name__ == "__main__":
    main()
