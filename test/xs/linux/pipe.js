/* global native */
export function exchange(message, wantsReply) {
  return native("haklab_exchange").call(this, message, wantsReply);
}

/** An environment variable. */
export function setting(name) {
  return native("haklab_setting").call(this, name);
}
