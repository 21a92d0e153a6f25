import fs from "node:fs";
import ava from "ava";
import { chromium } from "playwright-core";
import { sketchOf } from "../support/arduino.js";
import { CLIMATE, LAB } from "../support/boards.js";
import { scratchFile, startSim, TOKEN } from "../support/command.js";
import { findTool, needing } from "../support/tools.js";

const test = needing(ava.serial, "chromium");
let browser;
ava.after.always(() => browser?.close());

async function open(t, { boards = [CLIMATE, LAB], args = ["--token", TOKEN], width = 1200 } = {}) {
  const sim = await startSim(t, [...args, "--network", scratchFile("network.json", { boards })]);
  browser ??= await chromium.launch({
    executablePath: findTool("chromium"),
    args: [
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    ],
  });
  const page = await browser.newPage({ viewport: { width, height: 800 } });
  t.teardown(() => page.close());
  page.on("pageerror", (error) => t.fail(error.message));
  page.on(
    "request",
    (request) => request.url().startsWith(sim.url) || t.fail(`it asked for ${request.url()}`),
  );
  await page.goto(sim.url);
  const click = (name, scope = page) => scope.getByRole("button", { name, exact: true }).click();
  const giveSecret = async (secret = TOKEN) => {
    await page.getByLabel("Admin secret", { exact: true }).and(page.locator("dialog input")).fill(secret);
    await page.keyboard.press("Enter");
  };
  const get = async (route) => (await sim.call("GET", route)).json();
  return {
    sim,
    page,
    click,
    giveSecret,
    get,
    card: (name) => page.getByRole("region", { name, exact: true }),
    sees: (text, scope = page) => scope.getByText(text).first().waitFor(),
  };
}

test("a door's change arrives, and its history is drawn", async (t) => {
  const { page, click, giveSecret, card, sees } = await open(t);
  await sees("Closed", card("Climate"));
  await click("Open door", page.getByRole("group", { name: "Simulated Climate" }));
  await giveSecret();
  await sees("Open", card("Climate"));
  await card("Climate").getByText("door").click();
  await card("Climate").locator("canvas").waitFor();
  t.regex(await card("Lab").innerText(), /Link 100%[^]*temp[^]*21.5 °C/);
});

test("a switch and a slider work by keyboard, after the secret is asked for", async (t) => {
  const { page, giveSecret, sees, get } = await open(t);
  await page.getByRole("switch", { name: "fan" }).press("Space");
  await giveSecret("not the secret");
  await sees("The admin secret is wrong.");
  await giveSecret();
  await page.getByRole("switch", { name: "fan", checked: true }).waitFor();
  await Promise.all([
    page.waitForResponse("**/level"),
    page.getByRole("slider", { name: "level" }).press("End"),
  ]);
  t.deepEqual(
    (await get("/api/boards/Lab")).actuators.map(({ value }) => value),
    [true, 100],
  );
});

test("New board refuses a shared pin, draws the wiring, and downloads the command's sketch", async (t) => {
  const { page, click, sees } = await open(t, { boards: [], width: 360 });
  await page.getByRole("link", { name: "New board" }).first().click();
  await page.getByLabel("Board name").fill("Shed");
  await click("+ Door contact");
  await click("+ Relay");
  await page.getByLabel("Pin").last().selectOption("D2");
  await sees('"switch": its pin is D2, which "door" uses already.');
  await page.getByLabel("Pin").last().selectOption("D7");
  await page.getByRole("img", { name: "Relay module: VCC to 5V, IN to D7, GND to GND" }).waitFor();
  const [download] = await Promise.all([page.waitForEvent("download"), click("Download sketch")]);
  const expected = sketchOf({
    name: "Shed",
    sensors: [{ name: "door", recipe: "door", pin: 2 }],
    actuators: [{ name: "switch", recipe: "relay", pin: 7 }],
  });
  t.deepEqual(
    [download.suggestedFilename(), fs.readFileSync(await download.path(), "utf8")],
    ["Shed.ino", expected.text],
  );
});

test("set-up is finished from a phone, and its secret then unlocks the dashboard", async (t) => {
  const { page, click, giveSecret, sees } = await open(t, { args: ["--setup"], width: 360 });
  await page.getByLabel("Wi-Fi network").fill("home");
  await page.getByLabel("Wi-Fi password").fill("wifi password");
  await page.getByLabel("New admin secret").fill("my own secret");
  await page.getByLabel("The secret again").fill("my own secert");
  await click("Connect");
  await sees("The two secrets differ.");
  await page.getByLabel("The secret again").fill("my own secret");
  await click("Connect");
  await page.getByRole("link", { name: "127.0.0.1" }).click();
  await page.getByRole("link", { name: "Settings" }).click();
  await giveSecret("my own secret");
  await t.notThrowsAsync(sees("Radio and polling"));
});

test("names stay text, and no page is wider than a phone", async (t) => {
  const name = "<img src=x id=bad>";
  const { page, click, giveSecret, card } = await open(t, {
    boards: [
      {
        name,
        sensors: [
          { name, type: "text", value: name },
          { name: "W".repeat(20), type: "u32", value: 4e9 },
        ],
      },
    ],
    width: 360,
  });
  await card(name).getByText("4000000000").waitFor();
  await click("Unlock");
  await giveSecret();
  for (const link of ["Boards", "Radio", "Log", "Settings"]) {
    await page.getByRole("link", { name: link, exact: true }).click();
    await page.locator("main").getByText(name).first().waitFor({ state: "attached" });
    t.deepEqual(
      await page.evaluate("[document.querySelector('#bad'), document.documentElement.scrollWidth]"),
      [null, 360],
      link,
    );
  }
});

test("the settings forms save, and closed reading asks for the secret", async (t) => {
  const { sim, page, click, giveSecret, sees, get } = await open(t);
  await sees("Climate");
  await sim.readings(5);
  await page.getByRole("link", { name: "Settings" }).click();
  await giveSecret();
  const save = (name) =>
    Promise.all([page.waitForResponse((response) => response.request().method() === "PATCH"), click(name)]);
  await page.getByLabel("Open while this is on").selectOption("Climate: door");
  await click("Publish another sensor");
  await page.locator("[name=sensor0]").selectOption("Lab: temp");
  await save("Save SpaceAPI");
  await page.getByText("Add a webhook").click();
  await page.locator("[name=name]").fill("toot");
  await page.locator("[name=sensor]").selectOption("Lab: door");
  await page.getByLabel("URL", { exact: true }).fill("http://127.0.0.1:9/");
  await save("Save webhook");
  await page.getByLabel("Broker").first().fill("nonsense");
  await save("Save MQTT");
  await sees("must look like mqtt://HOST:PORT");
  await page.getByLabel("Reading needs the secret too").check();
  await save("Save settings");
  t.like(await get("/api/settings"), {
    readingNeedsSecret: true,
    webhooks: [{ name: "toot", board: "Lab", hasUrl: true }],
  });
  t.like(await get("/spaceapi.json"), {
    state: { open: false },
    sensors: { temperature: [{ value: 21.5 }] },
  });
  await click("Lock");
  await sees("Reading needs the admin secret.");
});

test("a radio fault is explained, and a lost master shows", async (t) => {
  const { sim, page, click, giveSecret, sees } = await open(t);
  await click("Unplug the radio");
  await giveSecret();
  await sees("Check that it is plugged in");
  await sim.stop();
  await sees("The master does not answer");
  t.is(await page.locator(".top .pill").innerText(), "Lost");
});
