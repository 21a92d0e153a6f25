// body
  digitalWrite({{pin}}, value ? {{HIGH}} : {{LOW}});
  pinMode({{pin}}, OUTPUT);  // After the level, so that the relay does not click at power-on.
  return value;
