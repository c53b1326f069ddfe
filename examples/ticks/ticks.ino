// Prints the board's microsecond counter about ten times a second, for "bsnbench run crystal/host".
// The gaps are uneven on purpose: even ones can lock to a USB bridge's timer, and then show the bridge's crystal.

void setup() {
  Serial.begin(115200);
}

void loop() {
  // Every line has the same length, so that each takes as long to send.
  char line[16];
  snprintf(line, sizeof line, "us=%010lu", (unsigned long)micros());
  Serial.println(line);

  delay(random(50, 150));
  delayMicroseconds(random(1, 1000));
}
