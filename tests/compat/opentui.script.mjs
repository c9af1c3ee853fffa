// Lays out, draws and edits with @opentui/core, and prints the frames. It runs beside a node_modules that has the package.
import { BoxRenderable, InputRenderable, TextRenderable } from "@opentui/core";
import { createTestRenderer } from "@opentui/core/testing";

const { renderer, mockInput, renderOnce, captureCharFrame, captureSpans, resize } = await createTestRenderer({
  width: 30,
  height: 7,
});
const box = new BoxRenderable(renderer, { border: true, title: "Birds", flexGrow: 1 });
const text = new TextRenderable(renderer, { content: "A wren, a robin and a finch sat on a fence ✓", fg: "#ff8800" });
const input = new InputRenderable(renderer, { width: 16 });
box.add(text);
box.add(input);
renderer.root.add(box);

async function draw() {
  await renderOnce();
  const colours = captureSpans().lines.map(({ spans }) => spans.map(({ fg }) => fg.toInts().join()).join(" "));
  console.log(`${captureCharFrame()}${colours.join("\n")}`);
}

await draw();
input.focus();
await mockInput.typeText("héron!");
mockInput.pressBackspace();
resize(22, 8);
await draw();
console.log(`typed ${input.value}`);
renderer.destroy();
