// setup
  pinMode({{pin}}, OUTPUT);
  pinMode({{echoPin}}, INPUT);
// body
  // The radio's interrupt can stretch one echo, so take the middle one of three.
  uint16_t us[3];
  for (uint8_t i = 0; i < 3; i++) {
    delay(60);
    digitalWrite({{pin}}, HIGH);
    delayMicroseconds(10);
    digitalWrite({{pin}}, LOW);
    us[i] = pulseInLong({{echoPin}}, HIGH, 25000);
  }
  const uint16_t middle = max(min(us[0], us[1]), min(max(us[0], us[1]), us[2]));
  return middle ? (middle + 29) / 58 : noValue();
