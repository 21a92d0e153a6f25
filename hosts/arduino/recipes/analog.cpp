// body
  return analogRead({{pin}});
