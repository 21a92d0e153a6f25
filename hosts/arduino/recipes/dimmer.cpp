// body
  analogWrite({{pin}}, (value * 255 + 50) / 100);
  return value;
