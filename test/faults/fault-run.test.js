import test from "ava";
import { ChannelPlan } from "../../dist/src/master/channel-plan.js";
import { Exchange } from "../../dist/src/master/exchange.js";
import { ExtendedLink } from "../../dist/src/master/extended-link.js";
import { StockJoin } from "../../dist/src/master/stock-join.js";
import { StockLink } from "../../dist/src/master/stock-link.js";
import { faultRun } from "./fault-run.js";

const RUN_MS = 180_000;

for (const seed of [1, 2, 3, 4, 5, 6])
  test.serial(`the fault run holds with seed ${seed}`, (t) => {
    const { faults, values, confirmed } = faultRun(seed, RUN_MS);
    t.true(faults > 20 && values > 500 && confirmed > 20);
  });

test.serial("a seed replays exactly", (t) => {
  t.deepEqual(faultRun(7, 30_000), faultRun(7, 30_000));
});

let lastChannel;
/** Each breaks the master in a way that one check must catch: [class, method, its replacement]. */
const sabotage = {
  // Any frame that is heard counts as the answer, acknowledged or not.
  "wrong sensor": [
    StockLink,
    "heard",
    (heard) =>
      function (...args) {
        this.acks = 1;
        heard.apply(this, args);
      },
  ],
  // A stock command goes out before the radio is retuned.
  "wrong board": [
    Exchange,
    "send",
    (send) =>
      function (channel, ...rest) {
        const isSwitch = [0xf1, 0xf2].includes(this.request.bytes[0]);
        send.call(this, isSwitch ? lastChannel : channel, ...rest);
        lastChannel = channel;
      },
  ],
  // Sending is taken for success.
  "false confirmation": [
    ExtendedLink,
    "finish",
    (finish) =>
      function (context, now) {
        if (context.command) context.commands.finish(context.command, "confirmed", context.command.value);
        finish.call(this, context, now);
      },
  ],
  "wrong channel": [
    ChannelPlan,
    "forStock",
    (forStock) =>
      function (_, board) {
        return forStock.call(this, { minChannel: 30, maxChannel: 125 }, board);
      },
  ],
  // A stock board may join only once.
  "no return": [
    StockJoin,
    "join",
    (join) => {
      const seen = new Set();
      return function* (frame, announcement) {
        if (seen.size < seen.add(announcement.name).size) yield* join.call(this, frame, announcement);
      };
    },
  ],
};

for (const [check, [{ prototype }, method, replace]] of Object.entries(sabotage))
  test.serial(
    `the "${check}" check fails for a master that is broken on purpose, and gives the seed`,
    (t) => {
      const original = prototype[method];
      prototype[method] = replace(original);
      t.teardown(() => (prototype[method] = original));
      t.throws(() => faultRun(1, RUN_MS), {
        message: new RegExp(`^${check}: .*npm run soak -- --seed 1 --minutes 3$`),
      });
    },
  );
