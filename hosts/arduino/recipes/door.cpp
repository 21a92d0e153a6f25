// setup
  pinMode({{pin}}, INPUT_PULLUP);
// body
  return digitalRead({{pin}}) == {{HIGH}};
