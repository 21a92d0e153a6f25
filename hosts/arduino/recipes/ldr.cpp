// body
  return (analogRead({{pin}}) * 100L + 511) / 1023;
