// setup
  pinMode({{pin}}, INPUT);
// body
  return digitalRead({{pin}}) == {{HIGH}};
