// includes
#include <DHT.h>
// globals
DHT dhtOn{{pin}}({{pin}}, DHT22);
// setup
  dhtOn{{pin}}.begin();
// body
  return dhtOn{{pin}}.readHumidity();
