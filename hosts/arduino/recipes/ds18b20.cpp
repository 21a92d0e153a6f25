// includes
#include <DallasTemperature.h>
// body
  static OneWire wire({{pin}});
  static DallasTemperature sensor(&wire);
  if (sensor.getDeviceCount() == 0) sensor.begin();  // It may be plugged in later.
  sensor.requestTemperatures();
  const float celsius = sensor.getTempCByIndex(0);
  return celsius == DEVICE_DISCONNECTED_C ? NAN : celsius;
